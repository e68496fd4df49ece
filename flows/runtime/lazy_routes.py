"""Build each route of Prefect's API on its first request. A run uses ten of some 200, which take two seconds."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from prefect.server.utilities.server import PrefectRouter
from starlette.routing import BaseRoute, Match, NoMatchFound, Route
from starlette.types import Receive, Scope, Send

_add_route = PrefectRouter.add_api_route


class LazyRoute(BaseRoute):
    def __init__(self, router: PrefectRouter, path: str, endpoint: Callable[..., Any], options: dict[str, Any]) -> None:
        self._router, self._path, self._endpoint, self._options = router, path, endpoint, options
        self._section = f"/{(router.prefix + path).split('/')[1]}".partition("{")[0]

    def matches(self, scope: Scope) -> tuple[Match, Scope]:
        if self._section in scope["path"] and self._outline.matches(scope)[0] is Match.FULL:
            return self._route.matches(scope)
        return Match.NONE, {}

    async def handle(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self._route.handle(scope, receive, send)

    def url_path_for(self, name: str, /, **path_params: Any) -> Any:
        raise NoMatchFound(name, path_params)

    @cached_property
    def _outline(self) -> Route:
        return Route(self._router.prefix + self._path, self._endpoint, methods=self._options.get("methods"))

    @cached_property
    def _route(self) -> BaseRoute:
        _add_route(self._router, self._path, self._endpoint, **self._options)
        return self._router.routes.pop()


@contextmanager
def collecting_routes() -> Iterator[list[BaseRoute]]:
    """The routes of the modules that this block imports go to the list, and not to their routers."""
    routes: list[BaseRoute] = []

    def collect(self: PrefectRouter, path: str, endpoint: Callable[..., Any], **kwargs: Any) -> None:
        routes.append(LazyRoute(self, path, endpoint, kwargs))

    PrefectRouter.add_api_route = collect  # type: ignore[method-assign]
    try:
        yield routes
    finally:
        PrefectRouter.add_api_route = _add_route  # type: ignore[method-assign]

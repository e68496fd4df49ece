"""The user's own OSRM server."""

import datetime as dt
import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import httpx
from tenacity import RetryCallState, retry, retry_if_exception_type, stop_after_attempt

from schemas.errors import InputError
from tasks.cache import digest
from tasks.travel.roads.engine import Engine, NoRouteError, NoSegmentError, Point, Service, TooBigError, bearings_of

TIMEOUT = httpx.Timeout(60, connect=5)
ATTEMPTS = 4
FIRST_PAUSE_S = 0.5
LONGEST_PAUSE_S = 60
BUSY = {408, 429, 500, 502, 503, 504}
TOO_LONG = {413, 414, 431}
RESULT_KEYS = {"nearest": "waypoints", "route": "routes", "table": "durations"}


def _pause_s(state: RetryCallState) -> float:
    error = state.outcome and state.outcome.exception()
    asked = error.response.headers.get("Retry-After", "") if isinstance(error, httpx.HTTPStatusError) else ""
    return min(LONGEST_PAUSE_S, int(asked) if asked.isdecimal() else FIRST_PAUSE_S * 2 ** (state.attempt_number - 1))


class ServerEngine(Engine):
    block = 100  # osrm-routed's default limit; the URL then stays below the 8 kB that proxies allow

    def __init__(self, url: str) -> None:
        self.url = httpx.URL(url)
        self.name = f"the OSRM server at {self.url.copy_with(userinfo=b'', query=None)}"  # without secrets
        # A proxy named in the environment cannot reach this machine's own ports.
        self.client = httpx.Client(trust_env=self.url.host not in ("127.0.0.1", "::1", "localhost"))

    def edition(self, landmarks: Sequence[Point]) -> str:
        """A server need not tell when its map changes, so answers last a day, or until a sample differs."""
        ends = [landmarks[0], landmarks[-1]]
        sample = self.ask("table", ends, annotations=["distance", "duration"], radiuses=[math.inf] * 2)
        # Tables have had the legs' distances since 5.18, and the distance to the road since 5.21.
        if "distances" not in sample or not all("distance" in spot for spot in sample.get("destinations") or [{}]):
            raise InputError(f"{self.name} gives no distances in its tables; update it to OSRM 5.21 or later")
        return digest(
            str(self.url), dt.date.today(), sample["distances"], sample["durations"], sample.get("data_version")
        )

    def ask(self, service: Service, points: Sequence[Point], **options: Any) -> Any:
        try:
            response = self._get(self._request_url(service, points, options))
        except httpx.HTTPError as error:
            # osrm-routed hangs up on a URL that passes its header limit.
            hung_up = isinstance(error, httpx.RemoteProtocolError | httpx.ReadError)
            raise (TooBigError if hung_up else InputError)(
                f"{self.name} failed {ATTEMPTS} times ({_describe(error)}); start it, or correct [travel] osrm_url"
            ) from None
        return self._read(response, service)

    def _request_url(self, service: Service, points: Sequence[Point], options: dict[str, Any]) -> httpx.URL:
        if any(point.kerbside for point in points):
            options["approaches"] = ["curb" if point.kerbside else "" for point in points]
        if bearings := bearings_of(points):
            options["bearings"] = [",".join(map(str, bearing or ())) for bearing in bearings]
        coordinates = ";".join(f"{point.lon:.6f},{point.lat:.6f}" for point in points)
        query = [f"{name}={_spell(name, value)}" for name, value in {**options, "generate_hints": False}.items()]
        return self.url.copy_with(
            path=f"{self.url.path.rstrip('/')}/{service}/v1/driving/{coordinates}",
            query="&".join(filter(None, [self.url.query.decode(), *query])).encode(),
        )

    @retry(
        retry=retry_if_exception_type(httpx.HTTPError), stop=stop_after_attempt(ATTEMPTS), wait=_pause_s, reraise=True
    )
    def _get(self, url: httpx.URL) -> httpx.Response:
        response = self.client.get(url, timeout=TIMEOUT)
        return response.raise_for_status() if response.status_code in BUSY else response

    def _read(self, response: httpx.Response, service: Service) -> dict[str, Any]:
        answer = _json_object(response)
        code = answer.get("code")
        if code == "Ok" and RESULT_KEYS[service] in answer:
            return answer
        said = f"{code}: {answer.get('message', 'no message')}" if code else _status(response)
        # Some proxies answer a long URL with a bare 400.
        if code == "TooBig" or response.status_code in TOO_LONG or (response.status_code == 400 and not code):
            raise TooBigError(f"{self.name} refuses even the smallest request ({said}); raise its limits")
        if code:
            raise {"NoRoute": NoRouteError, "NoSegment": NoSegmentError}.get(code, InputError)(
                f"{self.name} answered a {service} request with {said}; check its map, and that it is 5.21 or later"
            )
        raise InputError(
            f"{self.name} answered {said}, not as OSRM does; set [travel] osrm_url to what precedes /table"
        )


@cache
def server_engine(url: str) -> ServerEngine:
    """Shared, so that connections and the limits found are kept."""
    return ServerEngine(url)


def _spell(name: str, value: Any) -> str:
    if isinstance(value, list):
        return ("," if name == "annotations" else ";").join(_spell(name, part) for part in value)
    return "unlimited" if value == math.inf else str(value).lower()


def _json_object(response: httpx.Response) -> dict[str, Any]:
    try:
        answer = response.json()
    except ValueError:
        return {}
    return answer if isinstance(answer, dict) else {}


def _status(response: httpx.Response) -> str:
    return f"HTTP {response.status_code} {response.reason_phrase}"


def _describe(error: httpx.HTTPError) -> str:
    if isinstance(error, httpx.HTTPStatusError):
        return _status(error.response)
    return "timed out" if isinstance(error, httpx.TimeoutException) else str(error) or type(error).__name__

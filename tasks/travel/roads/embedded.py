"""OSRM inside this process."""

import atexit
import sys
import threading
from collections.abc import Sequence
from functools import lru_cache
from importlib.util import find_spec
from typing import Any

from schemas.errors import InputError
from tasks.travel.roads.engine import Engine, NoRouteError, NoSegmentError, Point, Service, bearings_of
from tasks.travel.roads.graph import Graph

_loading = threading.Lock()


def has_road_engine() -> bool:
    return all(find_spec(module) for module in ("osrm", "osmium"))


def require_road_engine() -> None:
    if has_road_engine():
        return
    mend = "install the extra (`uv sync --extra roads`, or `pip install '.[roads]'`)"
    if sys.version_info < (3, 12):
        mend = f"set wasteroute up again on Python 3.12 or later (this is 3.{sys.version_info[1]}) and {mend}"
    raise InputError(f"[travel] roads needs the roads extra: {mend}, or use osrm_url or matrix instead")


class EmbeddedEngine(Engine):
    block = 1000  # bounds the memory that an answer takes

    def __init__(self, graph: Graph) -> None:
        self.graph = graph

    def edition(self, landmarks: Sequence[Point]) -> str:
        return self.graph.key

    def ask(self, service: Service, points: Sequence[Point], **options: Any) -> Any:
        from osrm import osrm_ext as osrm

        with _loading:
            router = _load(self.graph)
        parameters = getattr(osrm, f"{service.title()}Parameters")(
            coordinates=[(point.lon, point.lat) for point in points],
            approaches=[osrm.Approach("curb") if point.kerbside else None for point in points],
            bearings=[bearing and osrm.Bearing(bearing) for bearing in bearings_of(points)],
            generate_hints=False,
            **options,
        )
        try:
            return getattr(router, service.title())(parameters)
        except RuntimeError as error:
            if "NoRoute" in str(error):
                raise NoRouteError(f"the road engine answered {error}") from None
            if "NoSegment" in str(error):
                raise NoSegmentError(f"the road engine answered {error}") from None
            raise


@lru_cache(maxsize=8)
def _load(graph: Graph) -> Any:
    import osrm

    return osrm.OSRM(storage_config=str(graph.build()), algorithm="CH", use_shared_memory=False)


atexit.register(_load.cache_clear)  # or the bindings print a page about a leak

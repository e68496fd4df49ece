"""What lies under a printed map: the user's tiles, or else the registry's sites and the streets driven that day."""

import re
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from schemas.config import Config
from tasks.report.lines import vertices
from tasks.report.map_frame import MapFrame, Points, mercator
from tasks.report.published import PublishedDay

# Of one map; more would only make the file heavy.
MOST_DOTS = 400
MOST_SEGMENTS = 1200


@dataclass(frozen=True)
class Backdrop:
    tiles_url: str | None
    attribution: str
    sites: Points
    streets: Points  # both ends of each segment

    @classmethod
    def of(cls, config: Config, day: PublishedDay) -> Self:
        sites = np.column_stack([day.tables["sites"]["lon"], day.tables["sites"]["lat"]]).reshape(-1, 2)
        trips = (trip for truck in day.trucks for trip in truck.trips)
        lines = [mercator(vertices(trip.line)) for trip in trips if trip.stops[0]["snap_m"] is not None]
        segments = np.vstack([np.empty((0, 4)), *(np.hstack([line[:-1], line[1:]]) for line in lines)])
        url = config.report.tiles_url
        if url and not re.match(r"/|[a-zA-Z][\w+.-]*:", url):  # from the day's report, a folder above the sheets
            url = f"../{url}"
        return cls(url, config.report.tiles_attribution, mercator(sites), np.unique(segments, axis=0).reshape(-1, 2, 2))

    def under(self, frame: MapFrame) -> dict[str, Any]:
        if self.tiles_url:
            return {"tiles": frame.tiles(self.tiles_url), "attribution": self.attribution, "dots": "", "streets": ""}
        return {"tiles": [], "attribution": "", "dots": self._dots(frame), "streets": self._streets(frame)}

    def _dots(self, frame: MapFrame) -> str:
        px = frame.px(self.sites)
        dots = px[frame.holds(px)].round().astype(int)
        return "".join(f"M{x} {y}h0" for x, y in dots[:: len(dots) // MOST_DOTS + 1].tolist())

    def _streets(self, frame: MapFrame) -> str:
        px = frame.px(self.streets)
        px = px[frame.holds(px, margin=-frame.width / 4).any(axis=1)]
        longest = np.argsort(-np.hypot(*(px[:, 1] - px[:, 0]).T), kind="stable")[:MOST_SEGMENTS]
        ends = px[longest].round().astype(int).reshape(-1, 4).tolist()
        return "".join(f"M{x} {y} {to_x} {to_y}" for x, y, to_x, to_y in ends)

"""Turn a caller's data frame of sites into a job. A faulty row is an error here: there is no table of rejects."""

import datetime as dt
import logging
from collections import Counter
from typing import Annotated, Any, Literal

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pydantic import BeforeValidator, ConfigDict, Field, NonNegativeFloat, ValidationError

from schemas.config import Config
from schemas.config.base import Name, Section, SeveralClocks
from schemas.errors import InputError
from schemas.inputs import MAX_PRIORITY
from schemas.windows import windows_of
from tasks.ingest.rounds import read_rounds
from tasks.ingest.sites.districts import WHOLE_CITY
from tasks.ingest.sites.lines import length_km, middles
from tasks.ingest.sites.priority import other_than_priority
from tasks.model.job import MIXED, Job, Place
from tasks.model.stretch import LonLat, Stretch
from tasks.prepare.crews import with_crews
from tasks.prepare.pools import check_pools_of, jobs_of

REQUIRED = ("site_id", "lon", "lat", "tonnes")

log = logging.getLogger(__name__)


def _split(names: Any) -> Any:
    return [name.strip() for name in names.split("|")] if isinstance(names, str) else names


class SiteRow(Section):
    model_config = ConfigDict(extra="ignore")

    site_id: Name
    lon: float = Field(ge=-180, le=180)
    lat: float = Field(ge=-90, le=90)
    tonnes: NonNegativeFloat
    district: Name = WHOLE_CITY
    stream: Name = MIXED
    name: str | None = None
    service_min: NonNegativeFloat | None = None
    open: SeveralClocks = None
    close: SeveralClocks = None
    priority: int = Field(default=0, ge=-MAX_PRIORITY, le=MAX_PRIORITY)
    vehicles: Annotated[tuple[Name, ...], BeforeValidator(_split)] | None = None
    kerbside: bool = False
    stretch: Stretch | None = None


class StretchRow(Section):
    model_config = ConfigDict(extra="ignore")

    line: tuple[LonLat, ...] = ()
    from_node: Name | None = None
    to_node: Name | None = None
    direction: Literal["forward", "either"] = "forward"
    length_km: NonNegativeFloat | None = None

    def stretch(self, is_on_matrix: bool) -> Stretch:
        nodes = (self.from_node, self.to_node) if is_on_matrix else (None, None)
        if is_on_matrix and None in nodes:
            raise ValueError("with a matrix, a stretch needs from_node and to_node")
        km = self.length_km if self.length_km is not None else length_km(self.line) if self.line else 0
        return Stretch(km, self.direction == "either", self.line, *nodes)


def job_from_frame(config: Config, date: dt.date, sites: pd.DataFrame) -> Job:
    if missing := [f"[[{name}]]" for name in ("depots", "stations", "vehicles") if not getattr(config, name)]:
        raise InputError(f"the config needs {' and '.join(missing)} to plan")
    rows = _read_rows(_with_lon_lat(_with_lines(config, sites)), config)
    plans = [config.plan_of(row.district, row.stream) for row in rows]
    for column, planned in zip(("district", "stream"), zip(*plans, strict=True), strict=True):
        if len(names := sorted(set(planned))) > 1:
            raise InputError(
                f"sites has more than one {column} ({', '.join(names)}); pass them one at a time, or pool them"
            )
    (site_id, _), uses = Counter((row.site_id, row.stream) for row in rows).most_common(1)[0]
    if uses > 1:
        raise InputError(f"sites has the site_id {site_id!r} {uses} times; add its tonnes up in one row")
    check_pools_of(config, {row.district for row in rows})
    (job,) = jobs_of(config, date, (_place(config, row) for row in rows))
    if config.crews.rounds is None:
        return job
    # The frame has only the sites that are due, so the file's others are no cause for a warning.
    rounds, _ = read_rounds(config.crews.rounds, config, [row.site_id for row in rows], job.streams)
    return with_crews([job], rounds, pd.DataFrame([row.model_dump() for row in rows]).drop_duplicates("site_id"))[0]


def _with_lines(config: Config, sites: pd.DataFrame) -> pd.DataFrame:
    """The column `line` has the points of each line that is a stretch. A matrix knows a stretch by its nodes only."""
    sites = sites.assign(line=None, stretch=None)
    if not isinstance(sites, gpd.GeoDataFrame) or sites.active_geometry_name is None or sites.crs is None:
        return sites
    points = sites.geometry.to_crs("EPSG:4326").to_numpy().copy()
    lines = np.where(sites.geom_type == "MultiLineString", shapely.line_merge(points, directed=True), points)
    is_line = (shapely.get_type_id(lines) == shapely.GeometryType.LINESTRING) & ~shapely.is_empty(lines)
    if not is_line.any() or not _reads_stretches(config) or (config.travel.matrix and "from_node" not in sites):
        return sites
    points[is_line] = shapely.points(middles(lines[is_line]))
    drawn = [shapely.get_coordinates(line).tolist() if its else None for line, its in zip(lines, is_line, strict=True)]
    return sites.assign(line=drawn).set_geometry(gpd.GeoSeries(points, sites.index, "EPSG:4326"))


def _reads_stretches(config: Config) -> bool:
    return config.sites is None or config.sites.stretches


def _with_lon_lat(sites: pd.DataFrame) -> pd.DataFrame:
    if not isinstance(sites, gpd.GeoDataFrame) or {"lon", "lat"} <= set(sites):
        return sites
    if sites.crs is None or (sites.geom_type != "Point").any():
        raise InputError("the geometry of sites must be points or lines with a CRS; or give it lon and lat columns")
    points = sites.geometry.to_crs("EPSG:4326")
    return pd.DataFrame(sites).assign(lon=points.x.to_numpy(), lat=points.y.to_numpy())


def _read_rows(sites: pd.DataFrame, config: Config) -> list[SiteRow]:
    if missing := [column for column in REQUIRED if column not in sites]:
        raise InputError(f"sites has no column {', '.join(missing)}; it needs {', '.join(REQUIRED)}")
    if sites.empty:
        raise InputError("sites has no rows")
    if "priority" in sites and (example := other_than_priority(sites["priority"].astype("str").fillna(""))):
        log.warning("sites: priority holds %r, which is no whole number, so all sites have the same priority", example)
        sites = sites.drop(columns="priority")
    return [_read_row(label, cells, config) for label, cells in zip(sites.index, sites.to_dict("records"), strict=True)]


def _read_row(label: object, cells: dict[Any, Any], config: Config) -> SiteRow:
    filled = {column: value for column, value in cells.items() if not _is_blank(value)}
    try:
        has_nodes = config.travel.matrix and _reads_stretches(config) and filled.keys() & {"from_node", "to_node"}
        if has_nodes or "line" in filled:
            filled["stretch"] = StretchRow.model_validate(filled).stretch(bool(config.travel.matrix))
        row = SiteRow.model_validate(filled)
        windows_of(row.open, row.close)
    except ValidationError as error:
        fault = error.errors()[0]
        wrong = "is blank" if fault["type"] == "missing" else f"is {fault['input']!r}: {fault['msg']}"
        raise InputError(f"sites, index {label!r}: {fault['loc'][0]} {wrong}") from None
    except ValueError as error:
        raise InputError(f"sites, index {label!r}: {error}") from None
    return row


def _is_blank(value: object) -> bool:
    return pd.api.types.is_scalar(value) and (pd.isna(value) or value == "")


def _place(config: Config, row: SiteRow) -> Place:
    if unknown := sorted(set(row.vehicles or ()) - {vehicle.id for vehicle in config.vehicles}):
        raise InputError(f"site {row.site_id} names the vehicle {unknown[0]!r}, which is not among the [[vehicles]]")
    usual_min = config.sites.service_min if config.sites else 0
    fields: dict[str, Any] = row.model_dump(exclude={"site_id", "service_min", "stretch"}) | {"stretch": row.stretch}
    return Place("site", row.site_id, work_min=usual_min if row.service_min is None else row.service_min, **fields)

"""Read the user's routes as trucks with their rows in order."""

import datetime as dt
from collections.abc import Collection
from typing import NamedTuple

import pandas as pd

from schemas.config import Config
from schemas.config.fleet import VehicleType
from schemas.errors import InputError
from schemas.wording import suggest_name
from tasks.ingest import read_numbers, read_table

REQUIRED = ("district", "vehicle_id", "vehicle_type", "seq", "location_id")
OPTIONAL = ("date", "stream", "kind", "tonnes", "site_stream", "reversed")


class Row(NamedTuple):
    number: int
    location_id: str
    kind: str  # as written; it may be blank, or mean something else
    tonnes: float  # NaN if not given
    site_stream: str  # blank if not given
    reversed: str  # likewise


class Listing(NamedTuple):
    """One truck's day, as the file has it."""

    district: str
    stream: str  # blank if the file names none
    vehicle_id: str
    vehicle: VehicleType
    rows: tuple[Row, ...]


def read_listings(
    config: Config, location: str, date: dt.date, known: Collection[str], chosen: Collection[str] | None
) -> list[Listing]:
    """The trucks of the `chosen` districts, or of all. Each district must be `known`, or a pool's id."""
    table = read_table(location, REQUIRED, OPTIONAL)
    table = _of_the_day(table.reindex(columns=[*REQUIRED, *OPTIONAL], fill_value=""), location, date)
    if chosen:
        table = table[table["district"].isin([*chosen, ""])]
    if table.empty:
        where = f" in {', '.join(chosen)}" if chosen else ""
        raise InputError(f"{location} has no routes{where}; add a row for each stop")
    for column in REQUIRED:
        if (blank := table[column] == "").any():
            raise InputError(f"{location}, row {blank.idxmax()}: {column} is blank; fill it in")
    vehicles = {vehicle.id: vehicle for vehicle in config.vehicles}
    _require_among(
        table["district"], [*known, *(pool.id for pool in config.pools)], location, "no site is in the district"
    )
    _require_among(table["vehicle_type"], vehicles, location, "the config has no vehicle type")
    table = table.assign(
        seq=read_numbers(table["seq"], location), tonnes=pd.to_numeric(table["tonnes"], errors="coerce")
    )
    trucks = table.sort_values("seq", kind="stable").groupby(["district", "stream", "vehicle_id"])
    return [
        Listing(district, stream, name, vehicles[_one_type(rows, location)], _in_order(rows, location))
        for (district, stream, name), rows in trucks
    ]


def _of_the_day(table: pd.DataFrame, location: str, date: dt.date) -> pd.DataFrame:
    """A file of one day can be tried on any day; from a file of several, the day is picked."""
    days = table["date"].str.extract(r"^([^ T]*)", expand=False)
    if days[days != ""].nunique() <= 1:
        return table
    if (unclear := ~days.str.fullmatch(r"\d{4}-\d\d-\d\d")).any():
        row = unclear.idxmax()
        raise InputError(f"{location}, row {row}: date is {table.at[row, 'date']!r}; write it as YYYY-MM-DD")
    if not (days == str(date)).any():
        raise InputError(f"{location} has routes from {days.min()} to {days.max()}, but none on {date}; check --date")
    return table[days == str(date)]


def _require_among(column: pd.Series, known: Collection[str], location: str, complaint: str) -> None:
    if (unknown := ~column.isin(list(known))).any():
        name = column[row := unknown.idxmax()]
        raise InputError(f"{location}, row {row}: {complaint} {name!r}; {suggest_name(name, known)}")


def _one_type(rows: pd.DataFrame, location: str) -> str:
    types = rows["vehicle_type"].drop_duplicates()
    if len(types) > 1:
        raise InputError(
            f"{location}, rows {types.index[0]} and {types.index[1]}: truck {rows['vehicle_id'].iloc[0]!r} is of type "
            f"{types.iloc[0]!r} and {types.iloc[1]!r}; give each truck its own vehicle_id"
        )
    return str(types.iloc[0])


def _in_order(rows: pd.DataFrame, location: str) -> tuple[Row, ...]:
    if len(twins := rows[rows["seq"].duplicated(keep=False)]):
        raise InputError(
            f"{location}, rows {twins.index[0]} and {twins.index[1]}: truck {twins['vehicle_id'].iloc[0]!r} has seq "
            f"{twins['seq'].iloc[0]:g} twice; count through its whole day, and name the stream if there are several"
        )
    return tuple(Row(*row) for row in rows[["location_id", "kind", "tonnes", "site_stream", "reversed"]].itertuples())

"""One-column keys that are stored after a table's own columns, for tools that cannot join on several."""

from dataclasses import dataclass

from schemas.tables.declare import TEXT, Column, Table

PLAN_KEY = Column("plan_key", TEXT, "Date, district and stream as one key; unique in `costs`")
SITE_KEY = Column("site_key", TEXT, "Date and site as one key; unique in `sites`")
TYPE_KEY = Column("vehicle_type_key", TEXT, "Date and vehicle type as one key; unique in `vehicle_types`")
FACILITY_KEY = Column("facility_key", TEXT, "Date, kind and id of the depot or station; unique in `facilities`")


@dataclass(frozen=True)
class Link:
    """The key's value is the date, the prefix if there is one, and these columns, joined by `|`."""

    key: Column
    columns: tuple[str, ...]
    prefix: str | None = None
    kinds: tuple[str, ...] | None = None  # null in rows of another `kind`


PLAN = Link(PLAN_KEY, ("district", "stream"))
SITE = Link(SITE_KEY, ("site_id",))
TYPE = Link(TYPE_KEY, ("vehicle_type",))
TIPPED_AT = Link(FACILITY_KEY, ("station_id",), prefix="station")

LINKS = {
    "stops": (
        PLAN,
        TYPE,
        Link(SITE_KEY, ("location_id",), kinds=("site",)),
        Link(FACILITY_KEY, ("kind", "location_id"), kinds=("depot", "station")),
    ),
    "trips": (PLAN, TYPE, TIPPED_AT),
    "trip_lines": (PLAN, TYPE, TIPPED_AT),
    "shifts": (PLAN, TYPE, Link(FACILITY_KEY, ("depot_id",), prefix="depot")),
    "unserved": (PLAN, SITE),
    "costs": (PLAN,),
    "district_costs": (PLAN,),
    "runs": (PLAN,),
    "changes": (PLAN, SITE),
    "amendments": (PLAN,),
    "forecasts": (PLAN, SITE),
    "replays": (PLAN,),
    "evaluations": (PLAN,),
    "breaches": (PLAN,),
    "sites": (SITE,),
    "vehicle_types": (TYPE,),
    "facilities": (Link(FACILITY_KEY, ("kind", "facility_id")),),
}


def links_of(table: Table) -> tuple[Link, ...]:
    return LINKS.get(table.name.removeprefix("history/"), ())


def stored_columns(table: Table) -> tuple[Column, ...]:
    return (*table.columns, *(link.key for link in links_of(table)))

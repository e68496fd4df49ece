"""The SQL of the DuckDB views."""

import glob
from collections.abc import Collection, Iterator

from schemas.tables.catalogue import TABLES
from schemas.tables.declare import COUNT, DATE, FLAG, FORMAT_VERSION, GEOMETRY, MOMENT, NUMBER, TEXT, Table
from schemas.tables.district_costs import DISTRICT_COSTS
from schemas.tables.history import HISTORY_TABLES
from schemas.tables.indicators import GRAINS, MEASURES, RATIOS
from schemas.tables.links import stored_columns
from schemas.tables.plans import COSTS, STOPS
from tasks.publish.issued_sql import PLAN, issued_query, quoted, view_name

SQL_TYPES = {TEXT: "VARCHAR", NUMBER: "DOUBLE", COUNT: "INTEGER", FLAG: "BOOLEAN", DATE: "DATE", MOMENT: "TIMESTAMPTZ"}
# DuckDB's type for GeoParquet depends on its version and extensions, so no stored view could rely on it.
VIEWED_TABLES = tuple(table for table in (*TABLES.values(), *HISTORY_TABLES) if GEOMETRY not in table.schema.types)
FORMAT_LINE = "-- wasteroute format "


def views_script(root: str, with_files: Collection[str], timezone: str) -> str:
    """Views of the tables under `root`. DuckDB refuses a glob that finds nothing, so it must know which have files."""
    views = {view_name(table): _table(table, root if table.name in with_files else None) for table in VIEWED_TABLES}
    views[DISTRICT_COSTS.name] = _district_costs(views.pop(DISTRICT_COSTS.name))
    views |= {f"issued_{table.name}": issued_query(table, timezone) for table in (COSTS, STOPS)}
    views |= {name: _indicators(grain) for name, grain in GRAINS.items()}
    views["about"] = f"SELECT {FORMAT_VERSION} AS format_version, {quoted(root)} AS output"
    statements = [f"CREATE OR REPLACE VIEW {name} AS\n{query};" for name, query in views.items()]
    return "\n\n".join([f"{FORMAT_LINE}{FORMAT_VERSION}", *statements]) + "\n"


def _table(table: Table, root: str | None) -> str:
    columns = stored_columns(table)
    typed = ", ".join(f'NULL::{SQL_TYPES[column.type]} AS "{column.name}"' for column in columns)
    no_rows = f"SELECT {typed} WHERE false"
    if root is None:
        return no_rows
    files = quoted(f"{glob.escape(root)}/{table.name}/????-??-??.parquet")
    names = ", ".join(f'"{column.name}"' for column in columns)
    # By name, so that days from before a column was added stay readable, and the view keeps its shape.
    source = f"read_parquet({files}, union_by_name = true, hive_partitioning = false)"
    return f"SELECT {names}\nFROM ({no_rows}\n  UNION ALL BY NAME SELECT * FROM {source})"


def _district_costs(stored: str) -> str:
    """A plan without rows of its own, as all of the first release's are, counts whole for its district."""
    own = {"site_district": "district", "site_stream": "stream"}
    columns = ", ".join(f'{own.get(c.name, c.name)} AS "{c.name}"' for c in stored_columns(DISTRICT_COSTS))
    return f"""\
WITH stored AS ({stored})
FROM stored SEMI JOIN costs USING ({PLAN})
UNION ALL SELECT {columns}
FROM (FROM costs ANTI JOIN stored USING ({PLAN}))
LEFT JOIN (SELECT {PLAN}, sum(capacity_t) AS capacity_t FROM trips GROUP BY ALL) USING ({PLAN})
LEFT JOIN (SELECT {PLAN}, sum(shift_h) AS shift_h FROM shifts GROUP BY ALL) USING ({PLAN})"""


def _indicators(grain: dict[str, str]) -> str:
    groups = [f"{expression} AS {name}" for name, expression in grain.items()]
    sums = [f"{measure.total} AS {measure.column.name}" for measure in MEASURES]
    ratios = [f"sum({r.numerator}) / nullif(sum({r.denominator}), 0) AS {r.column.name}" for r in RATIOS]
    columns, facts = ",\n  ".join([*groups, *sums, *ratios]), "\n  UNION ALL BY NAME ".join(_facts())
    return f"SELECT\n  {columns}\nFROM (\n  {facts}\n)\nGROUP BY ALL\nORDER BY ALL"


def _facts() -> Iterator[str]:
    """Stacked, not joined, so that no row counts twice."""
    for source in dict.fromkeys(measure.source for measure in MEASURES):
        values = ", ".join(f"{m.value} AS {m.column.name}" for m in MEASURES if m.source == source)
        yield f"SELECT date, coalesce(site_district, district) AS district, {values} FROM {source}"

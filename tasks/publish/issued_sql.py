"""The query for each day's last issued plans, which the views and the dashboard share."""

from schemas.tables.declare import Table
from schemas.tables.history import history_of

PLAN = "date, district, stream, run_id"


def view_name(table: Table) -> str:
    return table.name.replace("/", "_")


def quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def issued_query(table: Table, timezone: str) -> str:
    """The table's rows of those plans, and `replaced_at`, which is null while a plan stands.

    A plan is replaced at the very moment at which its successors are planned, which is what links them. One that was
    removed in favour of other issued plans is left out, or its sites would count twice. So is one whose district
    has a later issued plan under other pools.
    """
    # The first release wrote no `issued`: see tasks.publish.issued.with_issued.
    of_first_release = f"estimated OR timezone({quoted(timezone)}, planned_at)::DATE <= date"
    return f"""\
WITH plans AS (
  SELECT {PLAN}, planned_at, NULL::TIMESTAMPTZ AS replaced_at, coalesce(issued, {of_first_release}) AS issued
  FROM runs LEFT JOIN costs USING ({PLAN})
  UNION ALL SELECT {PLAN}, planned_at, replaced_at, issued FROM history_runs
), latest AS (
  SELECT * FROM plans WHERE issued
  QUALIFY row_number() OVER (PARTITION BY date, district, stream ORDER BY replaced_at DESC NULLS FIRST) = 1
), parts AS (
  SELECT {PLAN}, site_district, site_stream FROM district_costs
  UNION SELECT {PLAN}, site_district, site_stream FROM history_district_costs
), overtaken AS (
  SELECT {PLAN} FROM latest JOIN parts USING ({PLAN})
  QUALIFY planned_at < max(planned_at) OVER (PARTITION BY date, site_district, site_stream) AND replaced_at IS NOT NULL
), chosen AS (
  SELECT p.date, p.district, p.stream, p.run_id, p.replaced_at
  FROM (FROM latest ANTI JOIN overtaken USING ({PLAN})) p
  LEFT JOIN plans successor ON successor.date = p.date AND successor.planned_at = p.replaced_at
  GROUP BY ALL
  HAVING bool_or(successor.district = p.district AND successor.stream = p.stream)
    OR NOT coalesce(bool_or(successor.issued), false)
)
SELECT *, NULL::TIMESTAMPTZ AS replaced_at
FROM {table.name} SEMI JOIN (FROM chosen WHERE replaced_at IS NULL) USING ({PLAN})
UNION ALL BY NAME SELECT * FROM {view_name(history_of(table))} SEMI JOIN chosen USING ({PLAN}, replaced_at)"""

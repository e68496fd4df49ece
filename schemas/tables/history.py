"""The tables that keep a plan once it is replaced or removed."""

from schemas.tables.catalogue import CHANGE_TABLES, PLAN_TABLES
from schemas.tables.declare import MOMENT, Column, Table

REPLACED_AT = Column("replaced_at", MOMENT, "When the plan was replaced or removed", "UTC")


def history_of(table: Table) -> Table:
    return Table(
        f"history/{table.name}", table.one_row_per, (*table.key, REPLACED_AT.name), (*table.columns, REPLACED_AT)
    )


HISTORY_TABLES = tuple(map(history_of, (*PLAN_TABLES, *CHANGE_TABLES)))

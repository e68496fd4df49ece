"""Tell a registry's ids from the row numbers that a data portal adds."""

import re

import pandas as pd

from schemas.inputs import OF_A_ROW
from tasks.ingest import vocabulary
from tasks.ingest.table import Table
from tasks.ingest.values.text import as_names, fold

ROW_NAMES = {fold(name) for name in OF_A_ROW.split()}
EXPORT_ID = re.compile(r"objectid\d*|(ogc)?fid|oid|.*rowid|cartodbid")  # given anew by each export
SAME_PLACE_DEG = 0.0003  # about 30 m: the containers of one site, a row each


def settle_ids(table: Table, places: pd.DataFrame, has_tonnages: bool) -> None:
    """`places` has each row's lon and lat. Tonnages show which column they name the sites by."""
    if "site_id" in table.options.columns:
        return
    if table.options.header is False and (first := table.cells.columns[0]) in table.unread:
        if _names_places(table, first, places):
            table.choose("site_id", first, "it comes first and tells the sites apart")
        return
    if "site_id" not in table:
        return
    header = table.candidates["site_id"][0]
    if fold(header) not in ROW_NAMES or not table.sample.counts_rows(header):
        return
    others = [name for name in likely_ids(table, places) if not _of_the_export(name)]
    if not header.startswith("_"):  # as portals mark their own columns
        others = [name for name in others if not as_names(table.cells[name]).is_unique]
        if others and has_tonnages:
            return
    elif len(others) == 1:
        table.choose("site_id", others[0], f"{header} only numbers the rows")
        return
    if others:
        doubt = f"{header} may only number the rows, and {others[0]} also tells the sites apart"
        raise table.ask(doubt, *({"site_id": name} for name in (*others[:3], header)))


def likely_ids(table: Table, places: pd.DataFrame) -> list[str]:
    """Unread columns that are called ids and could be the sites', the likeliest first."""
    named = [name for name in table.unread if vocabulary.ID(name) or vocabulary.SITE(name)]
    named = table.unread if table.options.header is False else named
    fitting = [name for name in named if not vocabulary.NO_SITE(name) and _names_places(table, name, places)]
    return sorted(fitting, key=_of_the_export)


def _of_the_export(header: str) -> bool:
    return bool(EXPORT_ID.fullmatch(fold(header)))


def _names_places(table: Table, header: str, places: pd.DataFrame) -> bool:
    """Nearly every row has a value, and rows that share one share their place."""
    names = as_names(table.cells[header])
    if (names == "").mean() > 0.1 or table.sample.holds_fractions(header):
        return False
    by_name = places.groupby(names, observed=True)
    spread_deg = (by_name.max() - by_name.min()).max(axis=1)
    return bool((spread_deg > SAME_PLACE_DEG).mean() < 0.02)

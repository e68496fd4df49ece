"""A weighbridge takes a ticket back by booking it again with a minus, or by marking it."""

from collections import defaultdict

import pandas as pd

from schemas.wording import some_of
from tasks.ingest import vocabulary
from tasks.ingest.reading import CANCELLED, NEGATIVE, REVERSAL, Verdicts
from tasks.ingest.table import Table

MOST_STATES = 8


def warn_of_voided(table: Table, tonnes: pd.Series) -> None:
    """Whether the marked row or another one is the wrong one differs from program to program."""
    if (tonnes < 0).any():
        return
    for name in table.unread:
        if table.cells[name].dtype == "str" and len(set(table.sample[name])) <= MOST_STATES:
            marks = list(filter(vocabulary.VOID, table.cells[name].unique()[:100]))
            if marks and len(rows := tonnes.index[table.cells[name].isin(marks) & (tonnes > 0)]):
                shown = some_of(rows[:5], total=len(rows))
                table.reading.warn(
                    f"rows that {name} marks {marks[0]!r} still count, in row {shown}; export without them"
                )


def cancel_reversed(rows: pd.DataFrame, verdicts: Verdicts) -> None:
    """Each negative row cancels one row of the same site, day, stream and weight: the last before it, or the next."""
    negative = verdicts.sound & (rows["tonnes"] < 0)
    if not negative.any():
        return
    sizes = rows["tonnes"].abs().round(9)
    near = verdicts.sound & sizes.isin(sizes[negative]) & rows["site_id"].isin(rows["site_id"][negative])
    waiting: defaultdict[tuple[object, ...], list[int]] = defaultdict(list)
    paired = []
    for row, *key, tonnes in rows.loc[near, ["date", "site_id", "stream", "tonnes"]].round({"tonnes": 9}).itertuples():
        if twins := waiting[*key, -tonnes]:
            paired += [row, twins.pop()]
        else:
            waiting[*key, tonnes].append(row)
    in_pair = rows.index.isin(paired)
    verdicts.reject(in_pair & negative, REVERSAL, rows["value"])
    verdicts.reject(in_pair, CANCELLED, rows["site_id"])
    verdicts.reject(negative, NEGATIVE, rows["value"])

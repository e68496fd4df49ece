"""A weighbridge takes a ticket back by booking it again with a minus."""

from collections import defaultdict

import pandas as pd

from tasks.ingest.reading import CANCELLED, NEGATIVE, REVERSAL, Verdicts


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

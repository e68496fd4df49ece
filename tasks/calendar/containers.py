"""List what a calendar empties: each site's streams, with the rules that the registry gives and the history teaches."""

import datetime as dt
from collections.abc import Iterator

import pandas as pd

from schemas.config import Config
from schemas.errors import InputError
from schemas.wording import count_of, some_of
from tasks.calendar.rates import KEY, LEARNED
from tasks.ingest import Inputs
from tasks.ingest.sites.fill_rules import NUMBERS
from tasks.model.job import MIXED


def in_use(rows: pd.DataFrame, first: dt.date, last: dt.date) -> pd.DataFrame:
    """The rows of each site's latest period among those that reach into these days."""
    rows = rows[~((rows["valid_from"] > pd.Timestamp(last)) | (rows["valid_to"] < pd.Timestamp(first)))]
    latest = rows.groupby("site_id")["valid_from"].transform("max")
    return rows[latest.isna() | (rows["valid_from"] == latest)]


def respelled(config: Config, inputs: Inputs, rows: pd.DataFrame) -> pd.DataFrame:
    """Each `stream` in the case that the tonnages or the config have for it."""
    pooled = (stream for pool in config.pools for stream in pool.streams or ())
    known = (MIXED, *pooled, *config.named_streams, *inputs.tonnages["stream"].unique())
    spellings = {name.casefold(): name for name in (*sorted(set(rows["stream"]), reverse=True), *known)}
    return rows.assign(stream=[spellings[name.casefold()] for name in rows["stream"]]).astype(dict.fromkeys(KEY, "str"))


def site_rules(config: Config, inputs: Inputs, rows: pd.DataFrame) -> pd.DataFrame:
    """These rows of Inputs.fill_rules, checked."""
    for row in rows[rows["fault"] != ""].itertuples():
        raise InputError(f"{row.where}: {row.fault}")
    rows = respelled(config, inputs, rows)
    rows = rows.drop_duplicates([*KEY, *NUMBERS])
    for row in rows[rows.duplicated(KEY)].itertuples():
        raise InputError(
            f"{row.where}: site {row.site_id!r} has other rules in an earlier row; give it one row, with its "
            "containers' tonnes added up, or one for each `stream`"
        )
    if set(inputs.tonnages["stream"].unique()) == {MIXED}:  # then a site's only stream is the one that is weighed
        rows["stream"] = rows["stream"].where(rows.duplicated("site_id", keep=False), "")
    return rows[[*KEY, *NUMBERS]]


def site_streams(sites: pd.DataFrame, rules: pd.DataFrame, rates: pd.DataFrame, listed: pd.DataFrame) -> pd.DataFrame:
    """site_id and stream: as registry and tonnages name them, else as `listed`, else the district's main one."""
    named, weighed = rules.loc[rules["stream"] != "", KEY], rates.index.to_frame(index=False)
    known = pd.concat([named, weighed[(weighed["stream"] != MIXED) | ~weighed["site_id"].isin(named["site_id"])]])
    # A slip in the list must not split a rate that the registry gives.
    settled = {*known["site_id"], *rules.loc[rules["fill_t_per_day"].notna(), "site_id"]}
    known = pd.concat([known, listed.loc[(listed["stream"] != "") & ~listed["site_id"].isin(settled), KEY]])
    known = known.drop_duplicates().merge(sites[["site_id", "district"]], on="site_id")
    seen = weighed.merge(sites[["site_id", "district"]], on="site_id")
    main = seen.groupby("district")["stream"].agg(lambda streams: streams.mode().iloc[0]).to_dict()
    elsewhere = weighed["stream"].mode().iloc[0] if len(weighed) else MIXED
    new = sites[~sites["site_id"].isin(known["site_id"])]
    new = new.assign(stream=[main.get(district, elsewhere) for district in new["district"]])
    return pd.concat([known[KEY], new[KEY]]).astype("str").sort_values(KEY, ignore_index=True)


def list_containers(
    streams: pd.DataFrame, sites: pd.DataFrame, rules: pd.DataFrame, rates: pd.DataFrame, listed_fill: pd.Series
) -> pd.DataFrame:
    """A row for each of the streams, with the site's columns, NUMBERS, LEARNED, `learned`, `is_guess` and `is_dormant`.

    `fill_t_per_day` is the registry's, else learned, else `listed_fill`, else like that of other sites, else NaN.
    """
    rows = streams.merge(sites, on="site_id").join(rates, on=KEY)
    own = rows[KEY].merge(rules, how="left", on=KEY)[NUMBERS]
    general = rows[["site_id"]].merge(rules[rules["stream"] == ""], how="left", on="site_id")[NUMBERS]
    # A rate for the whole site is shared out as its streams were weighed.
    by_site = rows.groupby("site_id")["fill_t_per_day"]
    share = (rows["fill_t_per_day"].fillna(0) / by_site.transform("sum")).fillna(1 / by_site.transform("size"))
    given = own.fillna(general.assign(fill_t_per_day=general["fill_t_per_day"] * share))
    stated = given["fill_t_per_day"].fillna(rows["fill_t_per_day"])
    stated = stated.fillna(rows[KEY].join(listed_fill.rename("fill"), on=KEY)["fill"])
    learned = given["fill_t_per_day"].isna() & (rows["fill_t_per_day"].notna() | stated.isna())
    # A registry may hold many dormant sites, and to guess at them all would plan for waste that is not there.
    is_active = given.notna().any(axis=1) | rows["days"].notna() | rows["valid_from"].notna()
    is_dormant = stated.isna() & ~is_active & (len(rates) > 0)
    stated = stated.mask(is_dormant, 0)
    for alike in (["district", "stream"], ["stream"]):
        typical = rows.groupby(alike)[LEARNED].transform("median")
        rows.loc[stated.isna(), LEARNED] = rows[LEARNED].fillna(typical)[stated.isna()]
    given["fill_t_per_day"] = stated.fillna(rows["fill_t_per_day"])
    return rows.assign(**given, learned=learned & ~is_dormant, is_guess=stated.isna(), is_dormant=is_dormant)


def require_rates(containers: pd.DataFrame, why_not_learned: str) -> None:
    if len(lacking := containers.loc[containers["fill_t_per_day"].isna(), "site_id"].unique()):
        raise InputError(
            f"no fill rate is known for {count_of(len(lacking), 'site')}: {some_of(lacking)}. Give the registry a "
            f"column fill_t_per_day, or tonnages to learn it from: {why_not_learned}"
        )


def doubt_containers(containers: pd.DataFrame, is_listed: pd.Series) -> Iterator[str]:
    if len(guessed := containers.loc[containers["is_guess"], "site_id"]):
        yield (
            f"no fill_t_per_day and no recent weight for {count_of(len(guessed), 'site')}, which are taken to fill as "
            f"is usual in their district: {some_of(guessed)}"
        )
    if len(dormant := containers.loc[containers["is_dormant"] & ~is_listed, "site_id"]):
        yield (
            f"nothing is known of {count_of(len(dormant), 'site')}, which are lifted once a cycle at 0 t: "
            f"{some_of(dormant)}. Give a new site a valid_from or a fill_t_per_day, and one that is gone a valid_to"
        )
    limits = containers[["capacity_t", "visits", "max_gap_days", "full_t"]]
    if len(free := containers.loc[limits.isna().all(axis=1) & ~is_listed & ~containers["is_dormant"], "site_id"]):
        yield (
            f"nothing says how often to lift {count_of(len(free), 'site')}, so once a cycle will do: {some_of(free)}. "
            "Give them capacity_t, visits or max_gap_days"
        )

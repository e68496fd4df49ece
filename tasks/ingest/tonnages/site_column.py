"""Find the column that names the sites: the one whose values the registry knows."""

import re

from schemas.errors import InputError
from schemas.inputs import OF_A_ROW, OF_A_SITE
from schemas.wording import some_of
from tasks.ingest import vocabulary
from tasks.ingest.headless import no_header
from tasks.ingest.sites.keys import SiteKeys, loosely
from tasks.ingest.table import Table
from tasks.ingest.values.text import fold

SURE_NAMES = {fold(name) for name in f"site_id site 站点 站點 {OF_A_SITE}".split()}
ROW_NAMES = {fold(name) for name in OF_A_ROW.split()}


class OtherKeyError(InputError):
    """The tonnages name the sites by another column of the registry than the one that was taken for its ids."""

    def __init__(self, message: str, header: str = "") -> None:
        super().__init__(message)
        self.header = header


def settle_site(table: Table, keys: SiteKeys, free: list[str]) -> None:
    """`free` are the columns that hold nothing else of ours."""
    named, configured = table.candidates.get("site_id", []), "site_id" in table.options.columns
    fitting = [name for name in named if keys.share_known(table.sample.filled(name)) > 0.5]
    if len(fitting) == 1 and (configured or fold(fitting[0]) == "siteid"):
        table.candidates["site_id"] = fitting
        return
    table.reading.rests_on_registry = True
    shares = {name: keys.share_known(table.sample.filled(name)) for name in ([] if configured else free)}
    rivals = [name for name, share in shares.items() if share > 0.25 and _may_name_sites(table, name, keys)]
    _require_same_key(table, keys, [name for name in (*fitting, *rivals) if _is_other_key(table, name, keys)])
    twins = [name for name in rivals if fold(name) == fold(keys.header) and fold(name) not in ROW_NAMES]
    if fitting and not twins:
        table.candidates["site_id"] = fitting
        _doubt_named(table, keys, free, rivals)
        return
    rivals = [name for name in rivals if shares[name] > 0.5]
    sure = twins or [name for name in rivals if not _may_fit_by_chance(table, name)]
    sure = sure if len(sure) == 1 else [name for name in sure or rivals if _about_sites(name)]
    if len(sure) == 1 and not keys.share_known(sure[:1] if table.options.header is None else []):
        _take(table, sure[0])
        return
    if table.options.header is None and any(keys.share_known([name]) for name in rivals):
        raise no_header(table)
    if not configured and len(rivals) == 1 and table.options.header is False:
        _take(table, rivals[0])
        return
    _require_same_key(table, keys, named if configured else [*named, *free])
    if rivals and not any(fold(name) in SURE_NAMES for name in named):
        doubt = f"no column site_id, but the values of {some_of(rivals)} are ids in {keys.file}"
        raise table.ask(doubt, *({"site_id": name} for name in rivals))
    table.require("site_id")


def _take(table: Table, header: str) -> None:
    table.choose("site_id", header, "its values are ids in the registry")


def _is_other_key(table: Table, header: str, keys: SiteKeys) -> bool:
    """Its numbers fit the ids, but the registry has a column of this very name, with other numbers."""
    texts = table.sample[header]
    apart = _about_sites(header) and keys.has(header) and fold(header) != fold(keys.header)
    return apart and fold(keys.header) in ROW_NAMES and not keys.agrees(header, texts, texts)


def _about_sites(header: str) -> bool:
    return vocabulary.SITE(header) or vocabulary.BIN(header)


def _may_name_sites(table: Table, header: str, keys: SiteKeys) -> bool:
    if fold(header) == fold(keys.header) or not _may_fit_by_chance(table, header):
        return True
    others = (vocabulary.NO_SITE, vocabulary.WEIGHT, vocabulary.MONEY, vocabulary.NET, vocabulary.TARE)
    return not any(words(header) for words in others)


def _may_fit_by_chance(table: Table, header: str) -> bool:
    """Trucks, rounds and lifts are counted in small numbers too."""
    return any(re.fullmatch(r"[1-9]?\d{1,2}", text) and text == loosely(text) for text in table.sample[header])


def _doubt_named(table: Table, keys: SiteKeys, free: list[str], rivals: list[str]) -> None:
    """A column called `id` may number the weighings, and one called `bin` may count the bins."""
    header = table.header_of("site_id")
    if fold(header) in SURE_NAMES:
        return
    sample = table.sample
    rivals = [name for name in rivals if sample[name] != sample[header]]
    if fold(header) in ROW_NAMES and sample.counts_rows(header):
        _require_same_key(table, keys, free, header)
        places = [name for name in free if vocabulary.SITE(name) or vocabulary.ADDRESS(name)]
        if not rivals and (others := [name for name in places if not keys.has(name)]):
            table.reading.warn(
                f"{header} is read as the site, though it may number the rows; if {others[0]} names the sites, "
                f"write the ids of {keys.file} there; else {table.naming('site_id', header)}"
            )
    elif not _may_fit_by_chance(table, header):
        return
    elif not vocabulary.BIN(header):
        rivals = [name for name in rivals if vocabulary.SITE(name) or not _may_fit_by_chance(table, name)]
    rivals = [name for name in rivals if not keys.agrees(name, sample[header], sample[name])]
    if rivals:
        doubt = f"{some_of([*rivals, header])} could each be site_id, for {header} may only be a count"
        raise table.ask(doubt, *({"site_id": name} for name in (*rivals, header)))


def _require_same_key(table: Table, keys: SiteKeys, headers: list[str], ids: str | None = None) -> None:
    """With `ids`, a column that fits the registry's ids, another key counts only if the two disagree."""
    sample, named = table.sample, table.candidates.get("site_id", [])
    for header in sorted(headers, key=lambda name: not (name in named or _about_sites(name) or vocabulary.ID(name))):
        anywhere = not _may_fit_by_chance(table, header) and (header in named or not sample.holds_numbers(header))
        key = keys.column_holding(sample.filled(header), None if anywhere else header)
        if key and ids and keys.agrees(key, sample[ids], sample[header]):
            return
        if key:
            doubt = f"{header} names the sites by the column {key} of {keys.file}, which is not read as their id"
            raise OtherKeyError(str(table.reading.error(f"{doubt}; {keys.table.naming('site_id', key)}")), key)

"""Find the column with the kind of waste, so that glass and paper do not add up in one truck."""

import re
from collections import defaultdict

from schemas.wording import some_of
from tasks.ingest import vocabulary
from tasks.ingest.header import site_headers
from tasks.ingest.table import Table
from tasks.ingest.values.text import as_names, fold
from tasks.ingest.values.units import unit_within

MOST_STREAMS = 30


def settle_stream(table: Table) -> None:
    if "stream" in table.options.columns:
        return
    if "stream" in table:
        header = table.candidates["stream"][0]
        if fold(header) == "stream" or not table.sample.holds_fractions(header):
            return
        del table.candidates["stream"]  # a fraction may be how full the bin was
    about_sites = site_headers(table.unread)
    kinds = {name: found for name in table.unread if name not in about_sites and (found := _kinds(table, name))}
    likely = [name for name, values in kinds.items() if _holds_waste(name, values)]
    if likely:
        # Words before codes, where a file has both.
        header = min(likely, key=lambda name: (not vocabulary.STREAM(name), table.sample.holds_numbers(name)))
        streams = sorted({name.casefold() for name in as_names(table.cells[header]).cat.categories} - {""})
        if len(streams) > 1:
            table.choose("stream", header, "it holds kinds of waste")
        else:
            table.reading.lone_stream = [header, *streams]
        return
    for name, values in kinds.items():
        called = (vocabulary.GOODS(name) or vocabulary.STREAM(name)) and unit_within(name) is None
        worded = not _about_other_things(name) and any(map(_names_material, values))
        if len(values) > 1 and (called or worded or _parts_a_sites_day(table, name)):
            table.reading.warn(
                f"{name} is not read, so its rows add up in one truck ({some_of(sorted(values), 3)}); "
                + table.offer(({"stream": name}, "if those are kinds of waste"), ({"stream": ""}, "if not"))
            )
            return


def _kinds(table: Table, header: str) -> set[str]:
    """The values of a column that sorts nearly all rows into a few kinds."""
    texts = table.sample.filled(header)
    sorts_rows = len(texts) >= 0.6 * len(table.sample[header]) and len(set(texts)) <= MOST_STREAMS
    return set(texts) if sorts_rows and not table.sample.holds_fractions(header) else set()


def _holds_waste(header: str, values: set[str]) -> bool:
    if vocabulary.STREAM(header) and not (vocabulary.WEIGHT(header) or vocabulary.QUANTITY(header)):
        return any(value[0].isalpha() or vocabulary.WASTE(value) for value in values)
    if vocabulary.SITE(header) or vocabulary.ID(header) or _about_other_things(header):
        return False
    words = {value for value in values if not value.isdigit() or vocabulary.GOODS(header)}
    wastes = set(filter(vocabulary.WASTE, words))
    known = wastes | set(filter(vocabulary.BIN_MATERIAL, words))
    return bool(wastes) and (len(known) > len(values) / 2 or vocabulary.GOODS(header))


def _names_material(text: str) -> bool:
    return text.isalpha() and (vocabulary.WASTE(text) or vocabulary.BIN_MATERIAL(text))


def _about_other_things(header: str) -> bool:
    return vocabulary.NO_STREAM(header) or (vocabulary.NO_SITE(header) and "type" not in fold(header))


def _parts_a_sites_day(table: Table, header: str) -> bool:
    """Whether words in it are all that tells apart the rows of one site and day."""
    sample = table.sample
    if _about_other_things(header) or any(map(vocabulary.VOID, set(sample[header]))):
        return False
    if any(re.search(r"\d", text) for text in sample[header]):
        return False
    sites = sample[table.header_of("site_id")]
    days = [text[:10] for text in sample[table.header_of("date")]] if "date" in table else [""] * len(sites)
    labels = defaultdict(list)
    for site, day, label in zip(sites, days, sample[header], strict=True):
        labels[site, day].append(label)
    shared = [found for found in labels.values() if len(found) > 1]
    return sum(len(set(found)) > 1 for found in shared) > len(shared) / 2

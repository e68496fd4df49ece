"""Find the net weight among gross weights, tares, prices and counts."""

import re

from schemas.inputs import TONNAGES
from schemas.wording import some_of
from tasks.ingest import vocabulary
from tasks.ingest.header import ColumnNames, site_headers
from tasks.ingest.table import Choice, Table
from tasks.ingest.tonnages.relations import (
    FEW_ROWS,
    are_both_loads,
    exceeds,
    factors_of,
    is_like_a_truck,
    is_part,
    is_taxed,
    may_be_load,
    may_be_tare,
    parts_of,
    relative_spread,
)
from tasks.ingest.values.text import as_text, fold, is_blank
from tasks.ingest.values.units import NO_WEIGHT, TON, TONNES_PER, unit_named, unit_within

NUMBER_LIKE = r"^[-+]?[.,]?\d[\d.,' ]*[^\d]{0,10}$"
CURRENCY = re.compile("[€$£¥₹₽₩₺]")
PER = re.compile(r"(?i)/|(?:\b|_)(?:per|pro|par|por|je)(?:\b|_)")
MOST_COMPARED = 16  # columns of numbers


def settle_weight(table: Table, unit: str | None) -> None:
    """A table without weights is a list of the sites that are due, unless some column of it could be weights."""
    wanted = table.options.columns.get("tonnes")
    if wanted == "" or (wanted and "tonnes" in table):
        return
    named = table.candidates.pop("tonnes", [])
    about_sites = site_headers(table.unread)
    others = [name for name in table.unread if name not in about_sites and name not in named]
    numeric = [name for name in others if _has_numbers(table, name, thorough=not named)]
    if not wanted and (likely := _likely(table, named, numeric, unit is not None or "unit" in table)):
        table.candidates["tonnes"] = likely
        header = table.header_of("tonnes")
        _require_net(table, header, [name for name in (*named, *numeric) if name not in likely][:MOST_COMPARED])
    elif named or numeric:
        _settle_unnamed(table, [*named, *numeric][:MOST_COMPARED], wanted)
    elif not is_blank(table["site_id"]).all():
        table.reading.facts["weights"] = "none, so it lists the sites that are due, and they are forecast"


def _has_numbers(table: Table, header: str, thorough: bool) -> bool:
    if table.sample.holds_numbers(header):
        return True
    return thorough and bool(as_text(table.cells[header]).str.contains(NUMBER_LIKE).any())


def _is_money(table: Table, header: str) -> bool:
    cells = table.sample.filled(header)[:5]
    return vocabulary.MONEY(header) or vocabulary.VAT(header) or any(CURRENCY.search(text) for text in (header, *cells))


def _is_rate(header: str) -> bool:
    """`kg/h` and `Gebühr/t` are rates, but `Masse / t` is a weight in tonnes."""
    above, *below = PER.split(header, maxsplit=1)
    if not below or not fold(below[0]):
        return False
    if unit_within(above) in (*TONNES_PER, TON):
        return True
    weighs = vocabulary.WEIGHT(above) or vocabulary.NET(above) or vocabulary.QUANTITY(above)
    return not weighs and unit_within(below[0]) is not None


def _may_be_net(table: Table, header: str) -> bool:
    not_net = vocabulary.GROSS(header) or vocabulary.TARE(header) or vocabulary.NO_LOAD(header)
    return not (not_net or _is_money(table, header) or _is_rate(header))


def _likely(table: Table, named: list[str], numeric: list[str], has_unit: bool) -> list[str]:
    """By name, else by a unit of weight. A quantity may count containers or money, unless it has such a unit."""
    if fit := [name for name in named if _may_be_net(table, name)]:
        return fit
    possible = [name for name in numeric if _may_be_net(table, name)]
    if fit := ColumnNames(TONNAGES, {}).candidates(possible).get("tonnes", []):
        return fit
    weighed = [name for name in possible if unit_within(name) in TONNES_PER or _cells_have_units(table, name)]
    if nets := [name for name in possible if vocabulary.NET(name) and (name in weighed or vocabulary.WEIGHT(name))]:
        return nets
    if has_unit and not weighed:
        weighed = [name for name in possible if vocabulary.QUANTITY(name) and unit_within(name) != NO_WEIGHT]
        weighed = [name for name in weighed if not vocabulary.BIN(name)]
        # Beside a column that is called a weight, a quantity counts something else.
        weighed = [] if any(vocabulary.WEIGHT(name) or vocabulary.NET(name) for name in possible) else weighed
    if table.options.header is False and len(numeric) == 1:
        return possible
    return weighed if len(weighed) == 1 else []


def _cells_have_units(table: Table, header: str) -> bool:
    units = [unit_named(re.sub(r"^[-+\d.,' ]+", "", text)) for text in table.sample.filled(header)]
    return bool(units) and all(unit in ("t", "kg", "lb") for unit in units)


def _require_net(table: Table, header: str, others: list[str]) -> None:
    """The column's name is not enough: `Weight` may hold the truck too, and `Net` may be money."""
    says_net, sample = vocabulary.NET(header) or fold(header) == "tonnes", table.sample
    weights = [name for name in others if not _is_money(table, name)]
    parts = parts_of(table.sample, header, weights)
    if parts and (not says_net or any(map(vocabulary.TARE, parts))):
        _take_net_part(table, header, parts)
    elif not says_net and (nets := [name for name in weights if vocabulary.NET(name)]) and _differ(table, header, nets):
        doubt = f"{header} may not be the net weight, since there is also {nets[0]}"
        raise table.ask(doubt, {"tonnes": nets[0]}, {"tonnes": header})
    elif not says_net and (tares := _tares_of(table, header, weights)) and not is_part(sample, header, weights):
        doubt = f"{header} may not be the net weight, since {tares[0]} may be a tare within it"
        rest = _rivals(table, [name for name in weights if name not in tares and exceeds(sample, header, name)])
        loads = ({"tonnes": name} for name in (*rest[:1], header))
        raise table.ask(doubt, {"tonnes": header, "tare": tares[0]}, *loads)
    elif not says_net and (load := _load_within(table, header, weights)):
        doubt = f"{header} may be the gross weight, since it is {load} plus about as much as a truck weighs"
        raise table.ask(doubt, {"tonnes": load}, {"tonnes": header})
    elif unit_within(header) is None and not vocabulary.WEIGHT(header) and not is_part(sample, header, weights):
        _require_no_money(table, header, others)
    elif not says_net and (not vocabulary.WEIGHT(header) or vocabulary.NO_SITE(header)):  # as in `Vehicle weight`
        _require_like_loads(table, header, weights)


def _load_within(table: Table, gross: str, others: list[str]) -> str | None:
    return next((name for name in _rivals(table, others) if may_be_load(table.sample, name, gross)), None)


def _require_like_loads(table: Table, header: str, others: list[str]) -> None:
    """What has only its unit to speak for it may be a price, a capacity or a tare."""
    sample, texts = table.sample, table.sample.filled(header)
    rest = [name for name in _rivals(table, others) if len(set(sample.filled(name))) > 1]
    rest = [name for name in rest if not _numbers_rows(table, name)]
    if not rest or not sample.numbers(header).any():
        return
    totals = [name for name in others if parts_of(sample, name, [header, *(n for n in others if n != name)])]
    rest = [name for name in rest if name not in totals]
    cause = ""
    if len(texts) > 2 and len(set(texts)) == 1:
        cause = f"it is {texts[0]} in every row"
    elif is_like_a_truck(sample, header) or any(may_be_tare(sample, header, total) for total in totals):
        cause = "it looks like a truck's own"
    elif unit_within(header) == "t" and all(text.isdigit() for text in texts):
        cause, rest = "it has only whole numbers", list(filter(sample.holds_fractions, rest))
    if cause and rest:
        choices = ({"tonnes": name} for name in (*rest[:3], header))
        raise table.ask(f"{header} may not be the weight, since {cause}", *choices)


def _numbers_rows(table: Table, header: str) -> bool:
    """A few weights may well rise or fall by chance, though not one by one."""
    numbers = table.sample.numbers(header)
    return bool(
        table.sample.counts_rows(header) and (len(numbers) > FEW_ROWS or numbers.max() - numbers.min() <= FEW_ROWS)
    )


def _rivals(table: Table, others: list[str]) -> list[str]:
    """Those that could be the net weight instead, the likeliest first."""
    return _ranked(table, [name for name in others if _may_be_net(table, name) and not vocabulary.MEASURE(name)])


def _take_net_part(table: Table, gross: str, parts: tuple[str, str]) -> None:
    if all(vocabulary.WASTE(name) or vocabulary.BIN_MATERIAL(name) for name in parts):
        return  # the total of two kinds of waste
    cause = f"{gross} is {parts[0]} plus {parts[1]}"
    if net := _net_of(parts):
        table.choose("tonnes", net, cause)
        return
    if are_both_loads(table.sample, gross, parts):
        return
    # A truck's own weight varies less than its load.
    by_spread = sorted(parts, key=lambda name: -relative_spread(table.sample.numbers(name)))
    raise table.ask(f"{cause}, so it may be the gross weight", *({"tonnes": name} for name in (*by_spread, gross)))


def _net_of(parts: tuple[str, str]) -> str | None:
    nets = [net for net, tare in (parts, parts[::-1]) if vocabulary.TARE(tare) or vocabulary.NET(net)]
    return nets[0] if len(nets) == 1 else None


def _require_no_money(table: Table, header: str, others: list[str]) -> None:
    factors = factors_of(table.sample, header, others)
    taxed = [name for name in others if vocabulary.VAT(name) or is_taxed(table.sample, header, name)]
    rest = [name for name in factors or others if _may_be_net(table, name) and name not in taxed]
    if factors and not _ranked(table, rest) and not any(_is_money(table, name) for name in factors):
        return  # bins times their mean weight
    if rest and (factors or (taxed and vocabulary.NET(header))):
        cause = f"it is {factors[0]} times {factors[1]}" if factors else f"{taxed[0]} looks like tax on it"
        choices = ({"tonnes": name} for name in (*_ranked(table, rest)[:3], header))
        raise table.ask(f"{header} may be a sum of money, since {cause}", *choices)


def _tares_of(table: Table, gross: str, others: list[str]) -> list[str]:
    """By name, else by their values."""
    sample = table.sample
    named = [name for name in others if vocabulary.TARE(name)]
    free = [name for name in others if name != gross and _may_be_net(table, name) and _may_measure(table, name)]
    return [name for name in named if exceeds(sample, gross, name)] or [
        name for name in free if not vocabulary.NET(name) and may_be_tare(sample, name, gross)
    ]


def _may_measure(table: Table, header: str) -> bool:
    counts = vocabulary.ID(header) or vocabulary.NO_SITE(header)
    return vocabulary.WEIGHT(header) or vocabulary.QUANTITY(header) or not (counts or unit_within(header) == NO_WEIGHT)


def _settle_unnamed(table: Table, numeric: list[str], wanted: str | None) -> None:
    possible = [name for name in numeric if _may_be_net(table, name)]
    weights = [name for name in numeric if not _is_money(table, name)]
    summed = False
    for total in weights:
        if parts := parts_of(table.sample, total, [name for name in weights if name != total]):
            net = _net_of(parts)
            if not wanted and net in possible and any(map(vocabulary.TARE, parts)):
                table.choose("tonnes", net, f"{total} is {parts[0]} plus {parts[1]}")
                return
            possible, summed = [name for name in possible if name != total], True
    choices: list[Choice] = [{"tonnes": name} for name in _ranked(table, possible)[:3]]
    if tared := [(gross, tare) for gross in weights for tare in _tares_of(table, gross, weights)[:1]]:
        gross, tare = max(tared, key=lambda pair: (vocabulary.GROSS(pair[0]), vocabulary.WEIGHT(pair[0])))
        possible = [name for name in possible if name != gross]
        choices = [{"tonnes": name} for name in _ranked(table, possible)[:2]]
        if not summed and (vocabulary.GROSS(gross) or _may_measure(table, gross)):
            choices.insert(0, {"tonnes": gross, "tare": tare})
    missing = f"no column {wanted!r}, which the config names for tonnes" if wanted else "no column tonnes"
    doubt = f"{missing}, but there are numbers in {some_of(numeric)}"
    if unfit := [name for name in numeric if name not in possible]:
        doubt += f", of which {some_of(unfit)} may not be the net weight"
    if not choices:
        doubt += "; export the net weight too"
    rates = [name for name in weights if _is_rate(name) and unit_within(PER.split(name)[0]) in TONNES_PER]
    choices += [({"tonnes": name}, "if it is all that the site yields that day") for name in rates[:1]]
    raise table.ask(doubt, *choices, ({"tonnes": ""}, "if it only lists the sites that are due"))


def _ranked(table: Table, headers: list[str]) -> list[str]:
    """The likeliest weight first. Ticket numbers and counts are left out."""
    headers = [name for name in headers if _may_measure(table, name)]

    def likeness(name: str) -> tuple[object, ...]:
        called = vocabulary.WEIGHT(name) or unit_within(name) in TONNES_PER
        counts = table.sample.counts_rows(name)
        spread = relative_spread(table.sample.numbers(name))
        return vocabulary.NET(name), called, vocabulary.QUANTITY(name), not counts, spread

    return sorted(headers, key=likeness, reverse=True)


def _differ(table: Table, header: str, others: list[str]) -> bool:
    return all(table.sample[name] != table.sample[header] for name in others)

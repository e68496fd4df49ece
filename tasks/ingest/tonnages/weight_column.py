"""Find the net weight among gross weights, tares, prices and counts."""

import re
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from schemas.inputs import SITES, TONNAGES
from schemas.wording import some_of
from tasks.ingest import vocabulary
from tasks.ingest.header import ColumnNames
from tasks.ingest.table import Choice, Table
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
    about_sites = {name for names in ColumnNames(SITES, {}).candidates(table.unread).values() for name in names}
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
    return vocabulary.MONEY(header) or any(CURRENCY.search(text) for text in (header, *cells))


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
    says_net = vocabulary.NET(header) or fold(header) == "tonnes"
    weights = [name for name in others if not _is_money(table, name)]
    tares = [name for name in weights if vocabulary.TARE(name)]
    parts = _parts_of(table, header, weights)
    if parts and (not says_net or set(parts) & set(tares)):
        _take_net_part(table, header, parts)
    elif not says_net and (nets := [name for name in weights if vocabulary.NET(name)]) and _differ(table, header, nets):
        doubt = f"{header} may not be the net weight, since there is also {nets[0]}"
        raise table.ask(doubt, {"tonnes": nets[0]}, {"tonnes": header})
    elif not says_net and tares and _exceeds(table, header, tares[0]) and not _is_part(table, header, weights):
        doubt = f"{header} may not be the net weight, since it is always above {tares[0]}"
        raise table.ask(doubt, {"tonnes": header, "tare": tares[0]}, {"tonnes": header})
    elif unit_within(header) is None and not vocabulary.WEIGHT(header) and not _is_part(table, header, weights):
        _require_no_money(table, header, others)


def _take_net_part(table: Table, gross: str, parts: tuple[str, str]) -> None:
    if all(vocabulary.WASTE(name) or vocabulary.BIN_MATERIAL(name) for name in parts):
        return  # the total of two kinds of waste
    cause = f"{gross} is {parts[0]} plus {parts[1]}"
    if net := _net_of(parts):
        table.choose("tonnes", net, cause)
        return
    # A truck's own weight varies less than its load.
    by_spread = sorted(parts, key=lambda name: -_relative_spread(table.sample.numbers(name)))
    raise table.ask(f"{cause}, so it may be the gross weight", *({"tonnes": name} for name in (*by_spread, gross)))


def _net_of(parts: tuple[str, str]) -> str | None:
    nets = [net for net, tare in (parts, parts[::-1]) if vocabulary.TARE(tare) or vocabulary.NET(net)]
    return nets[0] if len(nets) == 1 else None


def _relative_spread(numbers: NDArray[np.float64]) -> float:
    known = np.abs(numbers[np.isfinite(numbers)])
    return float(known.std() / known.mean()) if known.any() else 0.0


def _require_no_money(table: Table, header: str, others: list[str]) -> None:
    factors = _factors_of(table, header, others)
    priced = any(vocabulary.VAT(name) for name in others) and not any(vocabulary.TARE(name) for name in others)
    rest = [name for name in factors or others if _may_be_net(table, name) and not vocabulary.VAT(name)]
    if rest and (factors or (priced and vocabulary.NET(header))):
        cause = f"it is {factors[0]} times {factors[1]}" if factors else "it stands beside a tax"
        choices = ({"tonnes": name} for name in (*_ranked(table, rest)[:3], header))
        raise table.ask(f"{header} may be a sum of money, since {cause}", *choices)


def _settle_unnamed(table: Table, numeric: list[str], wanted: str | None) -> None:
    possible = [name for name in numeric if _may_be_net(table, name)]
    weights = [name for name in numeric if not _is_money(table, name)]
    for total in weights:
        if parts := _parts_of(table, total, [name for name in weights if name != total]):
            net = _net_of(parts)
            if not wanted and net in possible and any(map(vocabulary.TARE, parts)):
                table.choose("tonnes", net, f"{total} is {parts[0]} plus {parts[1]}")
                return
            possible = [name for name in possible if name != total]
    choices: list[Choice] = [{"tonnes": name} for name in _ranked(table, possible)[:3]]
    gross, tares = ([name for name in weights if words(name)] for words in (vocabulary.GROSS, vocabulary.TARE))
    if gross and tares:
        choices.insert(0, {"tonnes": gross[0], "tare": tares[0]})
    missing = f"no column {wanted!r}, which the config names for tonnes" if wanted else "no column tonnes"
    doubt = f"{missing}, but there are numbers in {some_of(numeric)}"
    if unfit := [name for name in numeric if name not in possible]:
        doubt += f", of which {some_of(unfit)} may not be the net weight"
    if not choices:
        doubt += "; export the net weight too"
    raise table.ask(doubt, *choices, ({"tonnes": ""}, "if it only lists the sites that are due"))


def _ranked(table: Table, headers: list[str]) -> list[str]:
    """The likeliest weight first."""

    def likeness(name: str) -> tuple[object, ...]:
        called = vocabulary.WEIGHT(name) or unit_within(name) in TONNES_PER
        counts = vocabulary.ID(name) or table.sample.counts_rows(name)
        spread = _relative_spread(table.sample.numbers(name))
        return vocabulary.NET(name), called, vocabulary.QUANTITY(name), not counts, spread

    return sorted(headers, key=likeness, reverse=True)


def _differ(table: Table, header: str, others: list[str]) -> bool:
    return all(table.sample[name] != table.sample[header] for name in others)


def _exceeds(table: Table, header: str, tare: str) -> bool:
    weights, tares = _in_one_unit(table, [header, tare], ".")
    known = (weights > 0) & (tares > 0)
    return bool(known.any() and (weights > tares)[known].all())


def _is_part(table: Table, header: str, others: list[str]) -> bool:
    """Whether it and another column add up to a third, as a load and a tare do."""
    return any(
        header in (_parts_of(table, total, [header, name]) or ())
        for total in others
        for name in others
        if name != total
    )


def _parts_of(table: Table, total: str, others: list[str]) -> tuple[str, str] | None:
    """The two columns that add up to this one."""
    for decimal in ".,":
        totals, *columns = _in_one_unit(table, [total, *others], decimal)
        for (a, first), (b, second) in combinations(zip(others, columns, strict=True), 2):
            # To within the rounding of a scale, in kg or in tonnes.
            for scale in (1, 1000, 0.001):
                if _mostly_equal(first * scale, totals - second, second) or _mostly_equal(
                    second * scale, totals - first, first
                ):
                    return a, b
    return None


def _factors_of(table: Table, product: str, others: list[str]) -> tuple[str, str] | None:
    """The two columns that multiply to this one; one may be in kg and the other per tonne."""
    for decimal in ".,":
        numbers = {name: table.sample.numbers(name, decimal) for name in (product, *others)}
        for a, b in combinations(others, 2):
            if (numbers[a] == 1).all() or (numbers[b] == 1).all():
                continue
            if any(_mostly_equal(numbers[a] * numbers[b] / per, numbers[product], numbers[a]) for per in (1, 1000)):
                return a, b
    return None


def _in_one_unit(table: Table, headers: list[str], decimal: str) -> list[NDArray[np.float64]]:
    units = [TONNES_PER.get(unit_within(name) or "") for name in headers]
    return [
        table.sample.numbers(name, decimal) * (unit if unit and all(units) else 1)
        for name, unit in zip(headers, units, strict=True)
    ]


def _mostly_equal(a: NDArray[np.float64], b: NDArray[np.float64], other: NDArray[np.float64]) -> bool:
    """Rows with a zero prove nothing."""
    telling = (np.abs(a) > 0) & np.isfinite(b) & (np.abs(other) > 0)
    return bool(telling.any() and (np.abs(a - b) <= 0.02 * np.abs(a))[telling].mean() >= 0.75)

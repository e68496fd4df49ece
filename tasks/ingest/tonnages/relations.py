"""How a table's columns of numbers follow from one another. Either decimal mark may show it."""

from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from tasks.ingest.sample import Sample
from tasks.ingest.values.units import TONNES_PER, unit_within

Numbers = NDArray[np.float64]

SCALES = ((1, 1), (1000, 1), (1, 1000), (0.001, 1), (1, 0.001))  # one part may be in another unit
TRUCK_T = (3, 40)  # empty; the upper end also covers pounds, by the thousand
FEW_ROWS = 4  # so few may agree by chance
TAX_FACTOR = (1.03, 1.3)


def parts_of(sample: Sample, total: str, others: list[str]) -> tuple[str, str] | None:
    """The two columns that add up to this one."""
    for decimal in ".,":
        totals, *columns = _in_one_unit(sample, [total, *others], decimal)
        for (a, first), (b, second) in combinations(zip(others, columns, strict=True), 2):
            for x, y in ((first * i, second * j) for i, j in SCALES):
                if _mostly_within(totals - x - y, 0.05 * np.minimum(np.abs(x), np.abs(y))):
                    return a, b
    return None


def is_part(sample: Sample, header: str, others: list[str]) -> bool:
    """Whether it and another column add up to a third, as a load and a tare do."""
    return any(parts_of(sample, total, [header, name]) for total in others for name in others if name != total)


def factors_of(sample: Sample, product: str, others: list[str]) -> tuple[str, str] | None:
    """The two columns that multiply to this one; one may be in kg and the other per tonne."""
    for decimal in ".,":
        numbers = {name: sample.numbers(name, decimal) for name in (product, *others)}
        for a, b in combinations((name for name in others if (numbers[name] != 1).any()), 2):
            for products in (numbers[a] * numbers[b] / per for per in (1, 1000)):
                if _mostly_within(numbers[product] - products, 0.005 * np.abs(products)):
                    return a, b
    return None


def is_taxed(sample: Sample, net: str, gross: str) -> bool:
    """Whether one is the other plus the same few percent in every row."""
    nets, grosses = sample.numbers(net), sample.numbers(gross)
    known = (nets > 0) & (grosses > 0)
    factors = grosses[known] / nets[known]
    return len(set(nets[known])) > 1 and bool(np.ptp(factors) < 0.002 and TAX_FACTOR[0] < factors[0] < TAX_FACTOR[1])


def exceeds(sample: Sample, header: str, other: str) -> bool:
    weights, others = _in_one_unit(sample, [header, other], sample.decimal_mark(other))
    known = (weights > 0) & (others > 0)
    return bool(known.any() and (weights >= others)[known].mean() > 0.9 and (weights != others)[known].mean() > 0.5)


def may_be_tare(sample: Sample, header: str, gross: str) -> bool:
    """Whether it is as heavy as a truck, makes up much of the other column, and varies less than the rest of that."""
    tares, totals = (sample.numbers(name, sample.decimal_mark(header)) for name in (header, gross))
    known = (tares > 0) & (totals > 0)
    if not known.any() or not exceeds(sample, gross, header):
        return False
    tares, totals = tares[known], totals[known]
    return _is_truck_within(tares, totals) and relative_spread(tares) <= relative_spread(totals - tares) / 2


def may_be_load(sample: Sample, header: str, gross: str) -> bool:
    """Whether the other column rises and falls with it, and what is left of that is as heavy as a truck."""
    loads, totals = (sample.numbers(name, sample.decimal_mark(header)) for name in (header, gross))
    known = (loads > 0) & (totals > loads)
    if known.sum() < 2 or not exceeds(sample, gross, header):
        return False
    tares, totals = (totals - loads)[known], totals[known]
    margin = 0.5 if len(tares) >= FEW_ROWS else 0.2
    return _is_truck_within(tares, totals) and bool(tares.std() < margin * totals.std())


def are_both_loads(sample: Sample, total: str, parts: tuple[str, str]) -> bool:
    """Whether neither part could be a tare: trucks are heavy, and bins weigh much the same or come in few sizes."""
    for part in parts:
        weights, totals = (sample.numbers(name, sample.decimal_mark(part)) for name in (part, total))
        known = (weights > 0) & (totals > 0)
        weights, totals = weights[known], totals[known]
        alike = len(set(weights)) <= max(FEW_ROWS, len(weights) / 2) or relative_spread(weights) < 0.3
        if alike or _is_truck_within(weights, totals):
            return False
    return True


def is_like_a_truck(sample: Sample, header: str) -> bool:
    """As heavy as one, and nearly the same in every row."""
    weights = sample.numbers(header, sample.decimal_mark(header))
    weights = weights[weights > 0]
    return len(weights) > 1 and _is_truck_within(weights, weights) and relative_spread(weights) < 0.02


def _is_truck_within(tares: Numbers, totals: Numbers) -> bool:
    heavy = any(TRUCK_T[0] <= np.median(tares) / per <= TRUCK_T[1] for per in (1, 1000))
    return heavy and bool(np.median(tares / totals) > 1 / 3)


def relative_spread(numbers: Numbers) -> float:
    known = np.abs(numbers[np.isfinite(numbers)])
    return float(known.std() / known.mean()) if known.any() else 0.0


def _in_one_unit(sample: Sample, headers: list[str], decimal: str) -> list[Numbers]:
    units = [TONNES_PER.get(unit_within(name) or "") for name in headers]
    return [
        sample.numbers(name, decimal) * (unit if unit and all(units) else 1)
        for name, unit in zip(headers, units, strict=True)
    ]


def _mostly_within(errors: Numbers, margins: Numbers) -> bool:
    """Rows with a zero have no margin, and prove nothing."""
    telling = (margins > 0) & np.isfinite(errors)
    return bool(telling.any() and (np.abs(errors) <= margins)[telling].mean() >= 0.75)

"""Units of weight, as headers and cells spell them."""

import re

from tasks.ingest.values.text import fold, words_of

TONNES_PER = {"t": 1.0, "kg": 1e-3, "g": 1e-6, "lb": 0.45359237e-3, "short_ton": 0.90718474}
TON = "ton"  # short in the United States, metric elsewhere
NO_WEIGHT = "no weight"

_SPELLINGS = {
    "t": "t tonne tonnes tonnen metric_ton metric_tons mt toneladas tonelada "
    "tonnellate tonnellata tonelades tonn tony tuny т тонн 吨 噸 公噸 公吨 トン 톤",
    "kg": "kg kgs kilo kilos kilogram kilograms kilogramm kilogrammes kilogramos кг 公斤 千克",
    "g": "g gram grams gramm 克",
    "lb": "lb lbs pound pounds",
    "short_ton": "short_ton short_tons us_ton us_tons",
    TON: "ton tons",
    NO_WEIGHT: "m3 cbm l litre litres liter liters yd3 yards gal gallons pct percent pcs eur usd 升 立方米",
}
_UNITS = {fold(spelling): unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_OTHER_LABELS = {"", "deg", "degrees", "m", "km", "min", "minutes", "yyyymmdd", "ddmmyyyy", "mmddyyyy", "hhmm"}


def unit_named(text: str) -> str | None:
    if text in ("to", "to.", "TO"):  # German for tonnes, but in a header it is mostly English
        return "t"
    return NO_WEIGHT if text.strip() == "%" else _UNITS.get(fold(_megagrams_as_t(text)))


def _megagrams_as_t(text: str) -> str:
    """The one unit whose case counts: mg is a thousand million times less."""
    return re.sub(r"(?<![A-Za-z])Mg(?![A-Za-z])", "t", text)


def unit_within(text: str) -> str | None:
    """The last unit that a header or a title mentions."""
    words = words_of(_megagrams_as_t(text).replace("%", " pct "))
    for end in range(len(words), 0, -1):
        if unit := _UNITS.get("".join(words[max(0, end - 2) : end])) or _UNITS.get(words[end - 1]):
            return unit
    # Chinese sets no space before the unit.
    return _UNITS[match[0]] if (match := re.search("公斤|千克|吨|噸", text)) else None


def without_unit(header: str) -> str:
    """`Weight in kg` and `weight_short_tons` both give weight."""
    words = words_of(_megagrams_as_t(header))
    for start in range(1, len(words)):
        if "".join(words[start:]).removeprefix("in").removeprefix("en") in _UNITS:
            return "".join(words[:start])
    return re.sub("(?<=.)(kg|公斤|千克|公?吨|公?噸)$", "", "".join(words))


def is_unit_label(cell: str) -> bool:
    """Whether it could stand in a row of units below the header."""
    return fold(_megagrams_as_t(cell)) in _UNITS or fold(cell) in _OTHER_LABELS

"""Degrees, also with minutes, seconds and a letter for the hemisphere."""

import math
import re
import unicodedata

NUMBER = r"(\d+(?:[.,]\d+)?)"
# After NFKC, a double prime is two primes and the ordinal sign, often typed for a degree, is an o.
MARK = "[\\s°o:'\"\u2032\u2019\u201d\u0301\u030a度分秒]"
# No O: it is east in German and west in Spanish.
HEMISPHERE = "[NSEWnew]|北纬|南纬|东经|西经|北緯|東經"
ANGLE = re.compile(rf"({HEMISPHERE})?\s*([-+]?){NUMBER}(?:{MARK}+{NUMBER})?(?:{MARK}+{NUMBER})?{MARK}*({HEMISPHERE})?")
PAIRS = tuple(
    re.compile(pattern)
    for pattern in (
        r"(.+?)\s*[;|/]\s*(.+)",
        r"(.+?),\s+(.+)",
        r"([^,]*\.[^,]*),([^,]+)",
        r"([^,]+),([^,]*\.[^,]*)",
        r"(\d[^NSEW]*[NSEW])[\s,]*(\d.*)",
        r"([NSEW][^NSEW]*?)[\s,]*([NSEW].*)",
        r"(\S+[.,]\S+)\s+(\S+[.,]\S+)",
        r"([-+]?\d+,\d+),([-+]?\d+,\d+)",
        r"(\d{5,})[\s,](\d{5,})",
    )
)


def parse_angle(text: str) -> float:
    """NaN if it is none."""
    match = ANGLE.fullmatch(unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-").strip())
    if not match:
        return math.nan
    before, sign, *numbers, after = match.groups()
    parts = [float(number.replace(",", ".")) for number in numbers if number]
    if any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        return math.nan
    negative = sign == "-" or (before or after or "N")[0].upper() in "SW南西"
    return sum(part / 60**place for place, part in enumerate(parts)) * (-1 if negative else 1)


def parse_pair(text: str) -> tuple[float, float, bool | None]:
    """Two coordinates in one cell, and whether letters say that longitude is the first. NaN if it is no pair."""
    text = unicodedata.normalize("NFKC", text).strip("()[] ")
    for pattern in PAIRS:
        if match := pattern.fullmatch(text):
            first, second = parse_angle(match[1]), parse_angle(match[2])
            if not math.isnan(first + second):
                letter = re.search("[NSEW]", match[1])
                return first, second, letter[0] in "EW" if letter else None
    return math.nan, math.nan, None

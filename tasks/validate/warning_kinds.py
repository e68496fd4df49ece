"""A year of files has the same few faults on many days. Each kind gets one line."""

import re
from collections.abc import Iterable

from schemas.wording import count_of, some_of

DAYS_SHOWN = 3
DATED = re.compile(r"(\d{4}-\d\d-\d\d):? (?:[^:\n]*\.\w+(?:/[^:\n]*)?: )?(.*)")  # and perhaps a file's name
WORDS_OF_KIND = 6


def one_per_kind(messages: Iterable[str]) -> list[str]:
    """The first message of each kind that starts with a date, with the other days that have one; and all others."""
    kinds: dict[object, list[str]] = {}
    for message in dict.fromkeys(messages):
        kinds.setdefault(_kind(message), []).append(message)
    return [_with_others(first, others) for first, *others in kinds.values()]


def _kind(message: str) -> object:
    """How it starts, up to its examples, without figures and plurals."""
    if not (match := DATED.match(message)):
        return message
    words = re.findall(r"[^\W\d]{3,}", re.split(r": |; | \(", match[2])[0])
    return tuple(word.removesuffix("s") for word in words[:WORDS_OF_KIND])


def _with_others(first: str, others: list[str]) -> str:
    if not others:
        return first
    days = sorted({message[:10] for message in others} - {first[:10]})
    also = f"on {count_of(len(days), 'other day')}: {some_of(days, DAYS_SHOWN)}" if days else f"{len(others):,} more"
    line, newline, details = first.partition("\n")
    return f"{line} (likewise {also}){newline}{details}"

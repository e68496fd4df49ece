"""The names of months and weekdays, in the languages of most cities' exports."""

from functools import cache

from tasks.ingest.values.text import fold

# Not calendar.month_name, which follows the process's locale.
MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday".split()  # noqa: SIM905
LANGUAGES = ("de", "nl", "fr", "es", "it", "pt", "da", "sv", "nb", "pl", "cs", "tr", "ru", "uk", "zh", "zh-Hant", "ja")


def month_number(word: str) -> int | None:
    """January is 1."""
    position = _position(fold(word), tuple(MONTHS), shortest=3)
    return None if position is None else position + 1


def weekday_number(word: str) -> int | None:
    """Monday is 0."""
    return _position(fold(word), tuple(WEEKDAYS), shortest=2)


def _position(word: str, english: tuple[str, ...], shortest: int) -> int | None:
    for position, name in enumerate(english):
        if len(word) >= shortest and name.startswith(word):
            return position
    return _translations(english).get(word)


@cache
def _translations(english: tuple[str, ...]) -> dict[str, int]:
    """Words that mean the same in every language that has them."""
    from dateparser.languages.loader import default_loader  # slow to import

    meanings: dict[str, set[int]] = {}
    for language in LANGUAGES:
        names = default_loader.get_locale(language).info
        for position, name in enumerate(english):
            for word in map(fold, names[name]):
                if len(word) > 1 or not word.isascii():
                    meanings.setdefault(word, set()).add(position)
    return {word: min(positions) for word, positions in meanings.items() if len(positions) == 1}

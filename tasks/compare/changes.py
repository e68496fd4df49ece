"""How a variant's config differs from the base's, for readers who have neither file."""

from collections.abc import Iterator
from pathlib import PurePath
from typing import Any, NamedTuple

from schemas.config import Config
from schemas.wording import without_password
from tasks.compare.prices import at_prices_of, energy_to_compare
from tasks.publish.fingerprint import SECTIONS_WITHOUT_EFFECT
from tasks.variant import entries_by_id

UNLIMITED_IF_UNSET = {"districts", "stations", "streams", "at"}


class Change(NamedTuple):
    key: str
    before: str
    after: str


def changes(base: Config, variant: Config) -> list[Change]:
    before, after = (
        config.model_dump(mode="json", by_alias=True, exclude=SECTIONS_WITHOUT_EFFECT) for config in (base, variant)
    )
    for pool in (*before["pools"], *after["pools"]):
        pool["districts"] = pool["districts"] or "all"
    return list(_changes((), before, after))


def differs_only_in_prices(base: Config, variant: Config) -> bool:
    """Then either can drive the other's routes, and they are searched alike."""
    return {change.key for change in changes(base, at_prices_of(base, variant))} <= {"solver, seed"}


def cautions(base: Config, variant: Config) -> list[str]:
    """Changes that move the figures without any change on the street."""
    others = {
        "measures distance or time in another way ([travel])": variant.travel != base.travel,
        "reckons fuel or CO2 in another way ([energy])": at_prices_of(base, variant).energy
        != energy_to_compare(base, variant),
        "is searched in another way ([solver])": (variant.solver.algorithm, variant.solver.seconds)
        != (base.solver.algorithm, base.solver.seconds),
    }
    return [f"It {how}, which alone may make a difference." for how, differs in others.items() if differs]


def _changes(key: tuple[str, ...], before: Any, after: Any) -> Iterator[Change]:
    if before == after:
        return
    if entries_by_id(before) or entries_by_id(after):
        before, after = entries_by_id(before) or {}, entries_by_id(after) or {}
    if isinstance(before, dict) and isinstance(after, dict):
        for name in before | after:
            yield from _changes((*key, name), before.get(name), after.get(name))
    else:
        unset = "all" if key[-1] in UNLIMITED_IF_UNSET and key[0] != "sites" else "not set"
        texts = (unset if value is None else _text(value) for value in (before, after))
        yield Change(", ".join(key), *_without_folders(*texts))


def _text(value: Any) -> str:
    if isinstance(value, dict):
        keys = [f"{key}: {_text(item)}" for key, item in value.items() if item and key != "id"]
        return "; ".join(keys) or "set"
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    if isinstance(value, float):
        return f"{value:,.10g}"
    return without_password(str(value))


def _without_folders(before: str, after: str) -> tuple[str, str]:
    """A path is shown from where it parts from the other, or by its name."""
    one, other = (PurePath(text).parts if PurePath(text).is_absolute() else (text,) for text in (before, after))
    if len(one) == 1 or len(other) == 1:
        return one[-1], other[-1]
    shared = next((n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), 0)
    return str(PurePath(*one[shared:])), str(PurePath(*other[shared:]))

"""Lay a variant, a config of a few lines, over the config that it names as its `base`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from schemas.config.base import TextOfFile
from schemas.wording import suggest_name

BASE, REMOVE, EVERY = "base", "remove", "*"

Document = dict[str, Any]


def written_in(folder: Path, value: Any) -> Any:
    """A copy in which each text knows its folder, so that a path stays relative to the file that names it."""
    if isinstance(value, Mapping):
        return {key: written_in(folder, item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [written_in(folder, item) for item in value]
    return TextOfFile.of(value, folder) if type(value) is str else value


def laid_over(base: Document, variant: Mapping[str, Any]) -> Document:
    """First what `remove` lists goes, then the variant's keys are set. Raises ValueError with the mend."""
    removals = variant.get(REMOVE, [])
    for path in removals if isinstance(removals, list) else [removals]:
        if not isinstance(path, str):
            raise ValueError(f'{REMOVE} has {path!r}; list names, as in {REMOVE} = ["stations.harbour"]')
        base = _without(base, path, path)
    return _merged(base, {key: value for key, value in variant.items() if key not in (BASE, REMOVE)}, "")


def entries_by_id(value: Any) -> dict[str, Document] | None:
    """The tables of a list such as [[vehicles]]. None for anything else."""
    if isinstance(value, list) and value and all(isinstance(entry, dict) and "id" in entry for entry in value):
        entries = {str(entry["id"]): entry for entry in value}
        return entries if len(entries) == len(value) else None
    return None


def _merged(base: Any, change: Any, key: str) -> Any:
    if isinstance(base, dict) and isinstance(change, dict):
        return base | {name: _merged(base.get(name), value, name) for name, value in change.items()}
    if (entries := entries_by_id(base)) is None or not isinstance(change, list) or not change:
        return change
    if (changes := entries_by_id(change)) is None:
        raise ValueError(f"each of [[{key}]] needs an id of its own: one of {', '.join(entries)}, or a new one")
    if shared := changes.pop(EVERY, None):
        entries = {name: _merged(entry, shared | {"id": entry["id"]}, key) for name, entry in entries.items()}
    return list(_merged(entries, changes, key).values())


def _without(value: Any, rest: str, path: str) -> Any:
    entries = entries_by_id(value)
    named = entries or (value if isinstance(value, dict) else {})
    if entries and rest.startswith(f"{EVERY}."):
        return _without_in_any(list(entries.values()), rest.removeprefix(f"{EVERY}."), path)
    # An id may have dots of its own.
    name = max((name for name in named if f"{rest}.".startswith(f"{name}.")), key=len, default=None)
    if name is None:
        mend = suggest_name(rest.partition(".")[0], named) if named else "name a table, an id or a key"
        raise ValueError(f"{REMOVE} names {path!r}, which the base does not have; {mend}")
    if name == rest:
        kept = {other: item for other, item in named.items() if other != name}
    else:
        kept = named | {name: _without(named[name], rest[len(name) + 1 :], path)}
    return list(kept.values()) if entries else kept


def _without_in_any(entries: list[Document], rest: str, path: str) -> list[Document]:
    kept, faults = [], []
    for entry in entries:
        try:
            kept.append(_without(entry, rest, path))
        except ValueError as fault:
            kept.append(entry)
            faults.append(fault)
    if len(faults) == len(entries):
        raise faults[0]
    return kept

"""Change several files as one.

The new files are first written in full to a staging folder. A journal that lists them, put there last and in one
step, commits them: before it nothing published has changed, and after it any process can finish the job by renaming.
"""

import json
import logging
import posixpath
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial

from schemas.tables.declare import FORMAT_VERSION
from tasks.publish.locks import locked
from tasks.publish.stamp import require_known_format
from tasks.publish.store import WORK_FOLDER, OutputError, Store

STAGING = f"{WORK_FOLDER}/staging"
JOURNAL = "journal"

log = logging.getLogger(__name__)

# Each path's new content; None removes the file.
Changes = Mapping[str, bytes | None]


class UnfinishedCommitError(OutputError):
    """The new files are committed, but not all of them are in place."""


@contextmanager
def transaction(store: Store, name: str) -> Iterator[Callable[[Changes], None]]:
    """Take the lock of that name, finish what its last holder left undone, and give a function that commits."""
    with locked(store, name):
        _finish(store, name)
        yield partial(_commit, store, name)


def finish(store: Store, name: str) -> None:
    """Wait for, or complete, a commit of that name that is halfway through its renames."""
    if store.read(f"{STAGING}/{name}.{JOURNAL}") is not None:
        with locked(store, name):
            _finish(store, name)


def finish_interrupted(store: Store, needed: str | None = None) -> None:
    """Complete each commit whose process died while renaming. Only one that is `needed` may stop the caller."""
    for file in store.names_in(STAGING):
        name, _, suffix = file.partition(".")
        try:
            if suffix == JOURNAL:
                finish(store, name)
        except OSError as error:
            if name == needed:
                raise
            log.warning("%s", error)


def discard_abandoned(store: Store) -> None:
    """Free the space of what killed runs had staged."""
    for name in {file.partition(".")[0] for file in store.names_in(STAGING)}:
        with suppress(OSError), locked(store, name):
            _finish(store, name)


def _commit(store: Store, name: str, changes: Changes) -> None:
    staged = {path: f"{name}.{number}.part" for number, path in enumerate(changes)}
    steps = [(path, None if content is None else staged[path]) for path, content in changes.items()]
    try:
        for path, content in changes.items():
            if content is not None:
                store.prepare(path)
                store.write(f"{STAGING}/{staged[path]}", content)
        store.write(f"{STAGING}/{name}.part", json.dumps({"format": FORMAT_VERSION, "steps": steps}).encode())
    except BaseException:
        with suppress(OSError):
            _discard(store, name)
        raise
    store.move(f"{STAGING}/{name}.part", f"{STAGING}/{name}.{JOURNAL}")
    store.flush(STAGING)
    _finish(store, name)


def _finish(store: Store, name: str) -> None:
    path = f"{STAGING}/{name}.{JOURNAL}"
    if (content := store.read(path)) is not None:
        journal = json.loads(content)
        require_known_format(journal["format"], store.locate(path))
        try:
            _apply(store, journal["steps"])
            store.remove(path)
        except OSError as error:
            raise UnfinishedCommitError(_half_done(store, name, journal["steps"], error)) from error
        store.flush(STAGING)
    _discard(store, name)


def _half_done(store: Store, name: str, steps: list[tuple[str, str | None]], error: OSError) -> str:
    waiting = {staged for _, staged in steps}
    with suppress(OSError):
        waiting = set(store.names_in(STAGING))
    folders = dict.fromkeys(target.partition("/")[0] for target, staged in steps if staged and staged in waiting)
    outdated = f"; not yet renewed: {', '.join(folders)}" if folders else ""
    return (
        f"the new files of {name} are safe in {store.locate(STAGING)}, but not all in place ({error}){outdated}. "
        "Mend that, and the next command will finish the job"
    )


def _apply(store: Store, steps: list[tuple[str, str | None]]) -> None:
    """Safe to repeat: a file that is no longer staged is already in its place."""
    waiting = set(store.names_in(STAGING))
    for target, staged in steps:
        if staged is None:
            store.remove(target)
        elif staged in waiting:
            store.move(f"{STAGING}/{staged}", target)
    for folder in {posixpath.dirname(target) for target, _ in steps}:
        store.flush(folder)


def _discard(store: Store, name: str) -> None:
    for file in store.names_in(STAGING):
        if file.startswith(f"{name}."):
            store.remove(f"{STAGING}/{file}")

"""Let one writer at a time change a part of the output. No lock outlives a killed process for long."""

import random
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from filelock import FileLock

from tasks.publish.store import WORK_FOLDER, LocalStore, Store

LOCKS = f"{WORK_FOLDER}/locks"
HEARTBEAT_S = 2
ABANDONED_AFTER_S = 20


@contextmanager
def locked(store: Store, name: str) -> Iterator[None]:
    store.make_folder(LOCKS)
    path = f"{LOCKS}/{name}"
    with FileLock(store.locate(f"{path}.lock")) if isinstance(store, LocalStore) else _lease(store, path):
        yield


@contextmanager
def _lease(store: Store, folder: str) -> Iterator[None]:
    """A lock for stores that have none: whoever finds their own ticket alone in the folder holds it."""
    ticket, released = f"{folder}/{uuid.uuid4().hex}", threading.Event()
    heartbeat = threading.Thread(target=_renew, args=(store, ticket, released), daemon=True)
    try:
        _wait_until_alone(store, folder, ticket)
        heartbeat.start()
        yield
    finally:
        released.set()
        if heartbeat.is_alive():
            heartbeat.join()
        with suppress(OSError):  # it will expire
            store.remove(ticket)


def _wait_until_alone(store: Store, folder: str, ticket: str) -> None:
    # Timed by how long a ticket stays the same, so that the machines' clocks need not agree.
    first_seen: dict[tuple[str, bytes | None], float] = {}
    while True:
        store.write(ticket, uuid.uuid4().bytes)
        rivals = {f"{folder}/{name}" for name in store.names_in(folder)} - {ticket}
        if not rivals:
            return
        store.remove(ticket)
        for rival in rivals:
            since = first_seen.setdefault((rival, store.read(rival)), time.monotonic())
            if time.monotonic() - since > ABANDONED_AFTER_S:
                store.remove(rival)
        time.sleep(random.uniform(0.05, 0.5))


def _renew(store: Store, ticket: str, released: threading.Event) -> None:
    while not released.wait(HEARTBEAT_S):
        with suppress(OSError):  # the holder's own writes will report it
            store.write(ticket, uuid.uuid4().bytes)

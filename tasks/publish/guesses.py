"""Keep the guesses of the last run, so that the next one tells only of those that differ."""

import json
from collections.abc import Sequence
from contextlib import suppress

from schemas.config import Config
from tasks.publish.store import WORK_FOLDER, open_store

PATH = f"{WORK_FOLDER}/guesses.json"


def tell_new_guesses(config: Config, guesses: Sequence[str]) -> tuple[list[str], list[str]]:
    """Notes for a first run, or warnings for a later one. These guesses then count as the last run's."""
    last = None
    # The plans are published by now. If this file fails, the guesses are only told once more.
    with suppress(OSError), open_store(config) as store:
        with suppress(ValueError):
            last = json.loads(store.read(PATH) or "null")
        if last != list(guesses):
            store.write(PATH, json.dumps(list(guesses)).encode())
    if not isinstance(last, list):
        return [f"Guessed {guess}" for guess in guesses], []
    return [], [f"guessed otherwise than in the last run: {guess}" for guess in guesses if guess not in last]

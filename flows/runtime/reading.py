"""A command checks its inputs before Prefect starts. This lets its flow go on with them, and not read them again."""

import datetime as dt
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from schemas.config import Config
from tasks.ingest.inputs import Inputs
from tasks.prepare.day import load_inputs


@dataclass
class _Latest:
    request: tuple[Config, dt.date, dt.date] | None = None
    inputs: Inputs | None = None


_latest: ContextVar[_Latest | None] = ContextVar("latest", default=None)


@contextmanager
def reading_once() -> Iterator[None]:
    token = _latest.set(_Latest())
    try:
        yield
    finally:
        _latest.reset(token)


def inputs_of(config: Config, first: dt.date, last: dt.date) -> Inputs:
    """As `load_inputs`. Within `reading_once`, the latest request is answered again from memory."""
    latest = _latest.get() or _Latest()
    if latest.inputs is None or latest.request != (config, first, last):
        latest.request, latest.inputs = (config, first, last), load_inputs(config, first, last)
    return latest.inputs

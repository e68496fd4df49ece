"""What the sections of the config have in common."""

import os
import re
from collections.abc import Callable
from datetime import time
from pathlib import Path
from typing import Annotated, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, WrapValidator

from schemas.windows import SEPARATOR, Clocks


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)


def parse_clock(value: object) -> time:
    """Read HH:MM or HH:MM:SS; 24:00 is the last instant of the day."""
    if isinstance(value, time):
        return value
    if isinstance(value, str) and (match := re.fullmatch(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d))?", value.strip())):
        hour, minute, second = (int(part or 0) for part in match.groups())
        if (hour, minute, second) == (24, 0, 0):
            return time.max
        if hour < 24:
            return time(hour, minute, second)
    raise ValueError(f'{value!r} is no clock time; write it as "06:30" or "06:30:15"')


def parse_clocks(value: object) -> Clocks:
    """Read one clock time, or several joined by "|" or in a list. A blank among several is None."""
    parts = value.split(SEPARATOR) if isinstance(value, str) else value
    if not isinstance(parts, list | tuple) or not parts:
        return None if value is None else parse_clock(value)
    if len(parts) == 1:
        return parse_clock(parts[0])
    return tuple(None if part is None or not str(part).strip() else parse_clock(part) for part in parts)


class TextOfFile(str):
    """A value of a base config, whose folder need not be the variant's."""

    folder: Path

    @classmethod
    def of(cls, text: str, folder: Path) -> Self:
        value = cls(text)
        value.folder = folder
        return value


def from_home(location: str | Path) -> Path:
    """A ~ that names no user's home is part of the name. Path.expanduser() would raise."""
    return Path(os.path.expanduser(location))  # noqa: PTH111


def _beside_config(written: object, validate: Callable[[object], str], info: ValidationInfo) -> str:
    location = validate(written)
    if "://" in location or not info.context:
        return location
    folder = written.folder if isinstance(written, TextOfFile) else info.context["folder"]
    return str(folder / from_home(location))


Clock = Annotated[time, BeforeValidator(parse_clock)]
SeveralClocks = Annotated[Clocks, BeforeValidator(parse_clocks)]
Name = Annotated[str, Field(min_length=1)]
# An absolute path or an fsspec URL, once the config has been loaded from a file.
Location = Annotated[str, Field(min_length=1), WrapValidator(_beside_config)]

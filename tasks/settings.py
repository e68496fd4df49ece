"""Load wasteroute.toml, and turn each fault in it into a sentence."""

import typing
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from schemas.config import Config
from schemas.errors import InputError
from schemas.inputs import MAX_CONFIG_BYTES
from schemas.wording import suggest_key
from tasks.toml_text import parse_toml

CONFIG_NAME = "wasteroute.toml"
LONGEST_FAULT = 600


def config_file(location: str | Path) -> Path:
    path = Path(location).expanduser().absolute()
    return path / CONFIG_NAME if path.is_dir() else path


def load_config(
    location: str | Path,
    *,
    output: str | Path | None = None,
    algorithm: str | None = None,
    seed: int | None = None,
    seconds: float | None = None,
) -> Config:
    """Read a config file, or the one in a folder. Keyword arguments override it, as the command line's flags do."""
    path = config_file(location)
    document = _read_toml(path)
    if output is not None:
        document["output"] = str(output) if "://" in str(output) else str(Path(output).expanduser().absolute())
    overrides = {"algorithm": algorithm, "seed": seed, "seconds": seconds}
    if isinstance(solver := document.setdefault("solver", {}), dict):
        solver.update({key: value for key, value in overrides.items() if value is not None})
    return parse_config(document, path.parent, source=str(path))


def parse_config(document: Mapping[str, Any], folder: Path, source: str = "config") -> Config:
    try:
        return Config.model_validate(document, context={"folder": folder})
    except ValidationError as error:
        raise InputError("\n".join(f"{source}: {_shortened(_explain(fault))}" for fault in error.errors())) from None


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_CONFIG_BYTES + 1)
        if len(content) > MAX_CONFIG_BYTES:
            raise InputError(
                f"{path} is over the limit of {MAX_CONFIG_BYTES // 10**6} MB; name the config, a TOML file"
            )
        return parse_toml(content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except FileNotFoundError:
        raise InputError(f"{path} does not exist; name a config, or write one with `wasteroute init`") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text; save it as UTF-8") from None
    except RecursionError:
        raise InputError(f"{path} is over the limit of nesting; no key takes a list of lists") from None
    except ValueError as error:
        raise InputError(f"{path} is not valid TOML: {error}") from None


def _shortened(fault: str) -> str:
    """In the middle, where a long value stands between its key and the mend."""
    half = LONGEST_FAULT // 2
    return fault if len(fault) <= LONGEST_FAULT else f"{fault[:half]}…{fault[-half:]}"


def _explain(fault: ErrorDetails) -> str:
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in fault["loc"]).lstrip(".")
    if fault["type"] == "extra_forbidden":
        known = _keys_of_section(fault["loc"][:-1])
        mend = suggest_key(str(fault["loc"][-1]), known)
        return f"unknown key {key}; {mend}"
    if fault["type"] == "missing":
        return f"{key} is missing; add it"
    if fault["type"] == "value_error":
        return f"{key}: {fault['ctx']['error']}".removeprefix(": ")
    if fault["type"] == "tuple_type":
        return f"{key} should be a list: [[{key}]] for tables, [...] for values"
    return f"{key} is {fault['input']!r}, but {fault['msg'].removeprefix('Input ')}"


def _keys_of_section(location: tuple[int | str, ...]) -> list[str]:
    section: type[BaseModel] = Config
    for part in location:
        annotations = {field.alias or name: field.annotation for name, field in section.model_fields.items()}
        section = _section_within(annotations.get(str(part))) or section
    return [field.alias or name for name, field in section.model_fields.items()]


def _section_within(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_section_within, typing.get_args(annotation))), None)

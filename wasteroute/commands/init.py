"""`wasteroute init`."""

import datetime as dt
import os
import tomllib
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Annotated
from zoneinfo import ZoneInfo

import typer

from schemas.errors import InputError

CONFIG, EXAMPLE = "wasteroute.toml", "tonnages/example.csv"


def init(folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write them.")] = Path()) -> None:
    """Write a commented config and input templates. Never overwrites."""
    if (folder / CONFIG).exists():
        raise InputError(f"{folder / CONFIG} exists already, so nothing was written; name another folder")
    templates = _templates()
    if any((folder / "tonnages").glob("*")):  # example weights must never join real ones
        del templates[EXAMPLE]
    for name, text in templates.items():
        print(f"{'wrote' if write_new(folder / name, text) else 'kept your'} {folder / name}")
    print(f"Put your own sites and tonnages in them, and your time zone, depots, stations and trucks in {CONFIG}.")
    print(f"Then check them with `wasteroute validate {folder}`.")


def _templates() -> dict[str, str]:
    """The example weights are tomorrow's, so that `run` has something to plan."""
    config, sites, tonnages, rounds = (
        files("wasteroute").joinpath("templates", name).read_text("utf-8")
        for name in (CONFIG, "sites.csv", "tonnages.csv", "rounds.csv")
    )
    tomorrow = dt.datetime.now(ZoneInfo(tomllib.loads(config)["timezone"])).date() + dt.timedelta(days=1)
    example = Template(tonnages).substitute(date=tomorrow)
    return {"sites.csv": sites, EXAMPLE: example, "rounds.csv": rounds, CONFIG: config}


def write_new(path: Path, text: str) -> bool:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if os.path.lexists(path):
            return False
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}; name another folder") from None
    return True

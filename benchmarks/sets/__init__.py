"""The sets of instances, each read from its own files."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.sets import cities, cvrplib, generated, kim, mcarptif
from benchmarks.sets.instance import Instance
from schemas.errors import InputError

# Each set's place within the data folder, and its reader.
SETS: dict[str, tuple[str, Callable[[Path], list[Instance]]]] = {
    "paper-like": ("paper-like", cities.read_paper_like),
    "amsterdam": ("amsterdam", cities.read_amsterdam_day),
    "amsterdam-week": ("amsterdam", cities.read_amsterdam_week),
    "pooled-week": ("amsterdam", cities.read_pooled_week),
    "compartments": ("amsterdam", cities.read_compartments),
    "italy": ("italy", cities.read_italy),
    "taillard": ("benchmarks/taillard1996", cvrplib.read_taillard),
    "kim-small": ("benchmarks/kim2006", partial(kim.read_set, large=False)),
    "kim-large": ("benchmarks/kim2006", partial(kim.read_set, large=True)),
    "cvrp-x": ("benchmarks/cvrp-x", cvrplib.read_x),
    "kerbside": ("kerbside", cities.read_kerbside),
    "mcarptif": ("benchmarks/mcarptif", mcarptif.read_set),
    "cvrp-xxl": ("benchmarks/cvrp-xxl", partial(cvrplib.read_x, seconds=120)),
    "generated": ("", lambda _: [generated.city(500), generated.city(5000)]),
}


def load(name: str, folder: str | Path) -> list[Instance]:
    if name not in SETS:
        raise InputError(f"there is no set {name!r}; choose among {', '.join(SETS)}")
    place, read = SETS[name]
    if not (path := Path(folder) / place).is_dir():
        raise InputError(f"{path} does not exist; the set {name} is read from there")
    try:
        return read(path)
    except FileNotFoundError as error:
        raise InputError(f"{error.filename} does not exist; the set {name} needs it") from None

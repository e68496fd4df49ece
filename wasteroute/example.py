"""Write the example city into a folder, without touching anything of the user's."""

from pathlib import Path

from data import EXAMPLE
from schemas.errors import InputError
from tasks.settings import CONFIG_NAME
from tasks.travel import has_road_engine

MARK = "SYNTHETIC.md"  # tells a folder that holds the example from any other
OUTPUT = "out"


def write_example(folder: Path, example: Path = EXAMPLE) -> str:
    """Write what the folder lacks, and say in a sentence what it now holds."""
    files = _example_files(example)
    try:
        if not (folder / MARK).exists():
            _require_free(folder, files)
        elif any((folder / name).exists() and (folder / name).read_bytes() != files[name] for name in files):
            return f"The example city is in {folder} already. Its files differ from a new copy, and stay as they are."
        for name, content in files.items():
            if not (path := folder / name).exists():
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
    except OSError as error:
        raise InputError(f"the example cannot be written to {folder}: {error.strerror}; name another folder") from None
    travel = "follow its streets" if has_road_engine() else "drive straight lines, as the roads extra is not installed"
    return f"A synthetic city is in {folder}. Its trucks {travel}."


def _example_files(example: Path) -> dict[str, bytes]:
    """By path within the folder. The mark comes first, so that a copy which was cut short can be finished."""
    paths = sorted((path for path in example.rglob("*") if path.is_file()), key=lambda path: path.name != MARK)
    files = {path.relative_to(example).as_posix(): path.read_bytes() for path in paths}
    if has_road_engine():
        files[CONFIG_NAME] = files[CONFIG_NAME].replace(b"# roads =", b"roads =")
    return files


def _require_free(folder: Path, files: dict[str, bytes]) -> None:
    needed = {name.split("/")[0] for name in files} | {OUTPUT}
    if taken := sorted(name for name in needed if (folder / name).exists() or (folder / name).is_symlink()):
        raise InputError(f"{folder} already has {', '.join(taken)}, which the demo would replace; name a new folder")

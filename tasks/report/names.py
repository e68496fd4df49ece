"""Users' names as file names that every system takes, and in the order that people expect."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from tasks.model.job import MIXED

PART_BYTES = 60  # three parts, a digest and a suffix stay within the usual limit of 255


def file_stems(trucks: Sequence[tuple[str, str, str]]) -> list[str]:
    """A stem for each district, stream and vehicle id. They differ also where the file system ignores case."""
    stems = [
        "_".join(map(plain_name, (district, vehicle) if stream == MIXED else (district, stream, vehicle)))
        for district, stream, vehicle in trucks
    ]
    uses = Counter(stem.casefold() for stem in stems)
    return [
        stem if uses[stem.casefold()] == 1 else f"{stem}_{hashlib.sha256(ascii(truck).encode()).hexdigest()[:8]}"
        for stem, truck in zip(stems, trucks, strict=True)
    ]


def natural_order(*names: str) -> list[tuple[list[str | int], str]]:
    """A sort key that puts truck-2 before truck-10."""
    return [
        ([int(part) if part.isdecimal() else part for part in re.split(r"(\d{1,18})", name.casefold())], name)
        for name in names
    ]


def plain_name(name: str) -> str:
    """Letters and digits of any script stay; each run of anything else becomes a hyphen."""
    kept = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in unicodedata.normalize("NFC", name))
    return "-".join(kept.split()).encode()[:PART_BYTES].decode(errors="ignore") or "x"

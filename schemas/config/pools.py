"""[[pools]]: districts and streams that share their trucks, and so are planned as one."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations

from pydantic import ValidationInfo, field_validator

from schemas.config.base import Name, Section

STREAM_JOINER = "+"


class Pool(Section):
    id: Name
    districts: tuple[Name, ...] | None = None  # None for all
    streams: tuple[Name, ...] | None = None  # planned together; any other stream is planned alone

    def has(self, district: str) -> bool:
        return self.districts is None or district in self.districts

    def plan_stream(self, stream: str) -> str:
        """The `stream` of the plan that lifts this one."""
        return STREAM_JOINER.join(self.streams) if self.streams and stream in self.streams else stream

    @field_validator("districts", "streams")
    @classmethod
    def _each_once(cls, names: tuple[str, ...] | None, info: ValidationInfo) -> tuple[str, ...] | None:
        if names == ():
            default = "pool all districts" if info.field_name == "districts" else "plan each stream alone"
            raise ValueError(f"the list is empty; fill it, or leave the key out to {default}")
        if twice := [name for name, uses in Counter(names).items() if uses > 1]:
            raise ValueError(f"{twice[0]!r} is listed twice")
        return names


def require_apart(pools: Sequence[Pool]) -> None:
    """Raise ValueError if two pools share a district."""
    for one, other in combinations(pools, 2):
        if one.districts is None or other.districts is None:
            whole, part = (one, other) if one.districts is None else (other, one)
            shared = f"the district {part.districts[0]!r}" if part.districts else "every district"
            raise ValueError(
                f"{shared} is in two pools, {one.id!r} and {other.id!r}, since {whole.id!r} lists no districts and so "
                "has all; list its districts"
            )
        if both := [district for district in one.districts if district in other.districts]:
            raise ValueError(f"the district {both[0]!r} is in two pools, {one.id!r} and {other.id!r}; keep it in one")

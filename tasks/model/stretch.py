"""A stretch of street, which a truck lifts by driving along it."""

from dataclasses import dataclass, replace
from typing import Self

LonLat = tuple[float, float]


@dataclass(frozen=True)
class Stretch:
    length_km: float
    either: bool = False  # it may be lifted in either direction
    line: tuple[LonLat, ...] = ()  # from where it is entered to where it is left; empty if only its nodes are known
    from_node: str | None = None  # ids in a matrix
    to_node: str | None = None

    def turned(self) -> Self:
        """The same stretch, driven the other way."""
        return replace(self, line=self.line[::-1], from_node=self.to_node, to_node=self.from_node)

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

    @property
    def has_no_length(self) -> bool:
        """Its line is one spot, and so has no direction. Between a matrix's nodes, a length of 0 is only unknown."""
        return len(set(self.line)) == 1 and self.from_node is None

    def passes(self) -> tuple[Self, Self]:
        """One for each side: there and back, or twice in the only direction."""
        there = replace(self, either=False)
        return there, there.turned() if self.either else there

    def turned(self) -> Self:
        """The same stretch, driven the other way."""
        return replace(self, line=self.line[::-1], from_node=self.to_node, to_node=self.from_node)

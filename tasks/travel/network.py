"""Km and minutes between a job's nodes, as plain data that can be sent to another machine."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

MOST_NODES_IN_A_TABLE = 3000  # a job with more has its legs worked out when they are asked for

Nodes = Sequence[int] | NDArray[np.integer]


class Legs(NamedTuple):
    km: NDArray[np.float64]
    minutes: NDArray[np.float64]


class AnyNetwork(ABC):
    """Directed legs over Job.nodes. Every leg that a valid route can drive is finite; others may be NaN."""

    unreachable: Mapping[int, str]  # place: the reason, for `unserved`
    snap_m: NDArray[np.float64] | None

    @abstractmethod
    def legs(self, origins: Nodes, destinations: Nodes) -> Legs:
        """From each origin to the destination at the same position."""

    @abstractmethod
    def between(self, origins: Nodes, destinations: Nodes) -> Legs:
        """New tables from all origins to all destinations, to search in. legs() may be shorter, and is never longer."""

    def leg(self, origin: int, destination: int) -> tuple[float, float]:
        """Km and minutes."""
        km, minutes = self.legs([origin], [destination])
        return km.item(), minutes.item()

    def without_gaps(self) -> "AnyNetwork":
        """A leg that cannot be driven counts as nothing."""
        return _WithoutGaps(self)


@dataclass(frozen=True, eq=False)
class Network(AnyNetwork):
    """With all its legs in tables."""

    km: NDArray[np.float64]
    minutes: NDArray[np.float64]
    unreachable: Mapping[int, str] = field(default_factory=dict)
    snap_m: NDArray[np.float64] | None = None

    def legs(self, origins: Nodes, destinations: Nodes) -> Legs:
        return Legs(self.km[origins, destinations], self.minutes[origins, destinations])

    def between(self, origins: Nodes, destinations: Nodes) -> Legs:
        block = np.ix_(origins, destinations)
        return Legs(self.km[block], self.minutes[block])

    def leg(self, origin: int, destination: int) -> tuple[float, float]:
        return self.km.item(origin, destination), self.minutes.item(origin, destination)


class _WithoutGaps(AnyNetwork):
    def __init__(self, network: AnyNetwork) -> None:
        self._network, self.unreachable, self.snap_m = network, {}, None

    def legs(self, origins: Nodes, destinations: Nodes) -> Legs:
        return Legs(*(np.nan_to_num(its, posinf=0) for its in self._network.legs(origins, destinations)))

    def between(self, origins: Nodes, destinations: Nodes) -> Legs:
        return Legs(*(np.nan_to_num(its, posinf=0) for its in self._network.between(origins, destinations)))


# By vehicle type id. Types that may drive the same roads share one object.
Travel = Mapping[str, AnyNetwork]

"""Km and minutes between a job's nodes, as plain data that can be sent to another machine."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tasks.model.job import Job

MOST_NODES_IN_A_TABLE = 3000

Nodes = Sequence[int] | NDArray[np.integer]


def is_large(job: Job) -> bool:
    """Whether it has too many legs for a table. Only the user's own matrix is one even so."""
    return len(job.nodes) > MOST_NODES_IN_A_TABLE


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

    @property
    def offline(self) -> "AnyNetwork":
        """One that asks no road engine, so that its legs() are those of between()."""
        return self

    def among(self, nodes: Nodes) -> "AnyNetwork":
        """Of these nodes only, numbered in this order."""
        return _Among(self, np.asarray(nodes, np.intp))

    def open_of(self, nodes: Sequence[int]) -> list[int]:
        return [node for node in nodes if node not in self.unreachable]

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

    def among(self, nodes: Nodes) -> "Network":
        view = super().among(nodes)
        return Network(*self.between(nodes, nodes), view.unreachable, view.snap_m)


class _Among(AnyNetwork):
    def __init__(self, network: AnyNetwork, nodes: NDArray[np.intp]) -> None:
        self._network, self._nodes, reasons = network, nodes, network.unreachable
        self.unreachable = {number: reasons[node] for number, node in enumerate(nodes.tolist()) if node in reasons}
        # It may be known for the places only, which come before the twins.
        self.snap_m = None if network.snap_m is None else network.snap_m[nodes[nodes < len(network.snap_m)]]

    def legs(self, origins: Nodes, destinations: Nodes) -> Legs:
        return self._network.legs(self._nodes[origins], self._nodes[destinations])

    def between(self, origins: Nodes, destinations: Nodes) -> Legs:
        return self._network.between(self._nodes[origins], self._nodes[destinations])

    def leg(self, origin: int, destination: int) -> tuple[float, float]:
        return self._network.leg(self._nodes.item(origin), self._nodes.item(destination))


class _WithoutGaps(AnyNetwork):
    def __init__(self, network: AnyNetwork) -> None:
        self._network, self.unreachable, self.snap_m = network, {}, None

    def legs(self, origins: Nodes, destinations: Nodes) -> Legs:
        return Legs(*(np.nan_to_num(its, posinf=0) for its in self._network.legs(origins, destinations)))

    def between(self, origins: Nodes, destinations: Nodes) -> Legs:
        return Legs(*(np.nan_to_num(its, posinf=0) for its in self._network.between(origins, destinations)))


# By vehicle type id. Types that may drive the same roads share one object.
Travel = Mapping[str, AnyNetwork]

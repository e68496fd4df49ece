"""What the rounds file says about one plan."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Crew:
    """A truck that has a round on the plan's weekday, even if none of its sites is due."""

    vehicle_id: str
    vehicle_type: str


@dataclass(frozen=True)
class Usual:
    """A site's place in a round."""

    vehicle_id: str
    seq: int  # rises through the round
    pinned: bool = False
    regularity: float = 1  # the share of the round's days on which the site is due
    is_new: bool = False  # no row names it, and this is the round of the nearest site that has one

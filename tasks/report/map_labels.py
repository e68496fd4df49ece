"""Put a printed map's labels where they cover neither each other nor a site."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tasks.report.map_frame import MapFrame, Points

CHARACTER_PX, LINE_PX, DOT_PX = 7.4, 10.0, 3.5  # as trip_map.css draws them; a dot's radius
SIDES = np.array([(1, -1), (-1, -1), (1, 1), (-1, 1), (0, -1.3), (0, 1.3), (1.2, 0), (-1.2, 0)])
GAPS_PX = (2, 10, 19)  # from the second on, a line leads to the site


class Label(NamedTuple):
    text: str
    x: float  # its middle
    y: float
    leader: tuple[float, float] | None  # the site, if the label stands off from it


def place_labels(frame: MapFrame, points: Points, texts: Sequence[str], taken: Points) -> list[Label]:
    """One with no room is left out, the first and the last never. `taken` has rows of x, y, half width and height."""
    boxes = np.vstack([taken, np.column_stack([points, np.full_like(points, DOT_PX)])])
    labels, ends = [], (0, len(texts) - 1)
    for index in sorted(range(len(texts)), key=lambda index: index not in ends):
        half = np.array([len(texts[index]) * CHARACTER_PX, LINE_PX]) / 2 + (1.5, 0.5)
        middles = points[index] + np.vstack([SIDES * (half + gap) + np.sign(SIDES) * 1.6 for gap in GAPS_PX])
        overlaps = (np.abs(middles[:, None] - boxes[:, :2]) < half + boxes[:, 2:]).all(axis=2).any(axis=1)
        is_free = ~overlaps & frame.holds(middles - half) & frame.holds(middles + half)
        if is_free.any() or index in ends:
            best = int(is_free.argmax())
            boxes = np.vstack([boxes, [*middles[best], *half]])
            (x, y), site = middles[best].round(1).tolist(), points[index].round(1).tolist()
            labels.append(Label(texts[index], x, y, (site[0], site[1]) if best >= len(SIDES) else None))
    return labels

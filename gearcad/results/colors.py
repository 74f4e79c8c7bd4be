"""One color a part, the same in every picture and file."""

from collections.abc import Iterable
from itertools import cycle

_PALETTE = (
    (0.86, 0.65, 0.22),
    (0.36, 0.55, 0.75),
    (0.62, 0.66, 0.70),
    (0.42, 0.66, 0.50),
    (0.62, 0.50, 0.72),
    (0.72, 0.55, 0.42),
)


def part_colors(names: Iterable[str]) -> dict[str, tuple[float, float, float]]:
    """Red, green and blue from 0 to 1. Red itself is kept for interference."""
    return dict(zip(names, cycle(_PALETTE)))

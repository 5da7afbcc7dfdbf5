"""Exact comparison of densities, weight over duration."""

import math
from collections.abc import Sequence

from orcp.forms.network import ascending


class Densities:
    """Sort keys that order any densities exactly, as long as no duration exceeds `longest`."""

    def __init__(self, longest: int) -> None:
        # Two distinct fractions differ by at least 1 / longest**2, so flooring keeps them apart.
        self._scale = max(1, longest) ** 2

    def key(self, weight: int, duration: int) -> float:
        """Larger for a denser set. What takes no time is infinitely dense, even at weight 0."""
        return weight * self._scale // duration if duration else math.inf


def smith_order(weight: Sequence[int], duration: Sequence[int]) -> list[int]:
    densities = Densities(max(duration, default=1))
    return ascending([-densities.key(w, p) for w, p in zip(weight, duration)])

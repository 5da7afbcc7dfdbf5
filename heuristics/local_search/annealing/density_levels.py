"""What it costs to run the elements by falling density, kept up to date while their loads change.

An element's load is the weight of the sets that it owns, and its density is its load over its cost. Densities
within about 2% share a level, whose elements count as if in random order. That spares all sorting.
"""

from typing import NamedTuple

import numpy as np

from orcp.compiled.kernels import Array, inner, kernel

_IGNORED_BITS = 47  # of a float, which leaves its exponent and 32 levels to each doubling


class DensityLevels(NamedTuple):
    """Half of a level's own elements count as ahead of it, and half as behind it."""

    cost_ahead: Array
    load_behind: Array
    lowest: int  # the leading bits of the least density


def empty_levels(least_density: float, most_density: float) -> DensityLevels:
    lowest, highest = (np.array([least_density, most_density]).view(np.int64) >> _IGNORED_BITS).tolist()
    return DensityLevels(np.zeros(highest - lowest + 1), np.zeros(highest - lowest + 1), lowest)


@inner
def _level(levels: DensityLevels, cost: float, load: float) -> int:
    return int(np.float64(load / cost).view(np.int64) >> _IGNORED_BITS) - levels.lowest


@inner
def delay(levels: DensityLevels, cost: float, load: float) -> float:
    """What such an element would wait for those in the levels, and make them wait."""
    if not load:
        return 0.0
    level = _level(levels, cost, load)
    return float(load * levels.cost_ahead[level] + cost * levels.load_behind[level])


@inner
def _enter(levels: DensityLevels, cost: float, load: float) -> None:
    """With both numbers negated, the element leaves."""
    if load:
        level = _level(levels, cost, load)
        sparser, denser = levels.cost_ahead[:level], levels.load_behind[level + 1 :]
        for other in range(len(sparser)):
            sparser[other] += cost
        for other in range(len(denser)):
            denser[other] += load
        levels.cost_ahead[level] += cost / 2
        levels.load_behind[level] += load / 2


@inner
def reload(levels: DensityLevels, cost: float, old: float, new: float) -> float:
    """Changes one element's load, and returns by how much the objective rises."""
    saved = delay(levels, cost, old)
    _enter(levels, -cost, -old)
    added = delay(levels, cost, new) + cost * new
    _enter(levels, cost, new)
    return added - saved


@kernel
def fill(levels: DensityLevels, cost: Array, load: Array) -> float:
    """Enters all elements into empty levels, and returns the objective."""
    total = 0.0
    for element in range(len(cost)):
        total += reload(levels, cost[element], 0.0, load[element])
    return total

"""What it costs to run the elements by falling density, kept up to date while their loads change.

An element's load is the weight of the sets that it owns, and its density is its load over its cost. Densities
within about 2% share a level, whose elements count as if in random order. That spares all sorting.
"""

from typing import NamedTuple

import numpy as np

from orcp.compiled.kernels import Array, inner, kernel

_IGNORED_BITS = 47  # of a float, which leaves its exponent and 32 levels to each doubling


class Profile(NamedTuple):
    """Half of a level's own elements count as ahead of it, and half as behind it."""

    cost_ahead: Array
    load_behind: Array
    lowest: int  # the leading bits of the least density


def empty_profile(least_density: float, most_density: float) -> Profile:
    lowest, highest = (np.array([least_density, most_density]).view(np.int64) >> _IGNORED_BITS).tolist()
    return Profile(np.zeros(highest - lowest + 1), np.zeros(highest - lowest + 1), lowest)


@inner
def _level(profile: Profile, cost: float, load: float) -> int:
    return int(np.float64(load / cost).view(np.int64) >> _IGNORED_BITS) - profile.lowest


@inner
def delay(profile: Profile, cost: float, load: float) -> float:
    """What such an element would wait for those in the profile, and make them wait."""
    if not load:
        return 0.0
    level = _level(profile, cost, load)
    return float(load * profile.cost_ahead[level] + cost * profile.load_behind[level])


@inner
def _enter(profile: Profile, cost: float, load: float) -> None:
    """With both numbers negated, the element leaves."""
    if load:
        level = _level(profile, cost, load)
        sparser, denser = profile.cost_ahead[:level], profile.load_behind[level + 1 :]
        for other in range(len(sparser)):
            sparser[other] += cost
        for other in range(len(denser)):
            denser[other] += load
        profile.cost_ahead[level] += cost / 2
        profile.load_behind[level] += load / 2


@kernel
def reload(profile: Profile, cost: float, old: float, new: float) -> float:
    """Changes one element's load, and returns by how much the objective rises."""
    saved = delay(profile, cost, old)
    _enter(profile, -cost, -old)
    added = delay(profile, cost, new) + cost * new
    _enter(profile, cost, new)
    return added - saved


@kernel
def fill(profile: Profile, cost: Array, load: Array) -> float:
    """Enters all elements into an empty profile, and returns the objective."""
    total = 0.0
    for element in range(len(cost)):
        total += reload(profile, cost[element], 0.0, load[element])
    return total

"""Large covers: a `time-slices` certificate that leaves out its rows. It has one for each set, on all its elements.

The inequalities and the bound are those of `time_slices`. Only the sums over memberships run in arrays.
"""

from fractions import Fraction
from itertools import chain
from operator import mul

import numpy as np
from numpy.typing import NDArray

from orcp.problems.cover import CoverInstance
from orcp.problems.numbers import Number, simplest
from verify.budget import Budget
from verify.certificates.entries import Content, counts, entries, natural, number
from verify.tasks import time_step


def cover_slices_bound(instance: CoverInstance, content: Content, unit: Number, budget: Budget) -> Number:
    step, sets = time_step(instance), instance.sets
    steps = [element.cost // step for element in instance.elements]
    in_units = {weight: simplest(Fraction(weight, unit)) for weight in {group.weight for group in sets}}
    weights, needs = [in_units[group.weight] for group in sets], [group.need for group in sets]
    sizes = np.array([len(group.elements) for group in sets], np.int64)
    budget.require(24 * int(sizes.sum()))
    place = {element.id: position for position, element in enumerate(instance.elements)}
    members = np.fromiter(map(place.__getitem__, chain.from_iterable(group.elements for group in sets)), np.int64)

    ramps = np.minimum.reduceat(_summable(steps)[members], sizes.cumsum() - sizes).tolist()
    total: Number = Fraction(sum(weight * (ramp - 1) for weight, ramp in zip(weights, ramps) if ramp), 2)
    first = 0
    for line in entries(content, "lines"):
        budget.spend(len(steps) + len(members))
        multipliers = counts(line, "multipliers", len(sets))
        price, slices = number(line, "price"), natural(line, "slices")
        budget.work_on(2 * len(steps), sum(multipliers) * price.denominator)  # loads and gains
        shares = _summable(multipliers)
        loads = np.zeros(len(steps), shares.dtype)
        np.add.at(loads, members, shares.repeat(sizes))
        above, below = price.numerator, price.denominator
        surplus = sum([gain for load, p in zip(loads.tolist(), steps) if (gain := load * below - above * p) > 0])
        height = sum(map(min, weights, map(mul, needs, multipliers))) - Fraction(surplus, below)
        total += slices * (height - price * (first + Fraction(slices - 1, 2)))
        first += slices
    return total * unit * step


def _summable(values: list[int]) -> NDArray[np.int64 | np.object_]:
    """None is negative, so no sum that takes each at most once can overflow."""
    return np.array(values, np.int64 if sum(values) < 2**63 else object)

"""Covers: the time-slice dual in which every multiplier is its set's weight over its need. It has no entries.

An element then covers at most the sum of those multipliers, so the uncovered weight falls no faster than if
the best elements came first and never overlapped. A set counts as partly covered while its last element
runs, which hides at least half of the least cost.
"""

import math
from fractions import Fraction

from orcp.problems.cover import CoverInstance
from orcp.problems.instances import Instance
from orcp.problems.numbers import Number
from verify.budget import Budget
from verify.certificates.entries import Content, Rejected
from verify.tasks import divisor, time_step


def best_rates_bound(instance: Instance, content: Content, budget: Budget) -> Number:
    if not isinstance(instance, CoverInstance):
        raise Rejected("best rates bound only a cover")
    step, unit = time_step(instance), divisor(group.weight for group in instance.sets)
    cost = {element.id: element.cost // step for element in instance.elements}
    parts = math.lcm(*{group.need for group in instance.sets})  # weights are counted in these, to stay whole
    left = parts * sum(group.weight // unit for group in instance.sets)
    budget.work_on(4 * len(cost), left)
    gain = dict.fromkeys(cost, 0)
    for group in instance.sets:
        budget.spend(len(group.elements))
        share = group.weight // unit * (parts // group.need)
        for name in group.elements:
            gain[name] += share
    fineness = max(gain.values(), default=0) ** 2  # keeps any two distinct rates apart
    twice_area: Number = left * min(cost.values(), default=0)
    for name in sorted(filter(gain.get, cost), key=lambda name: cost[name] * fineness // gain[name]):
        if gain[name] >= left:  # only a part of the last element is needed
            twice_area += Fraction(cost[name] * left * left, gain[name])
            break
        twice_area += cost[name] * (2 * left - gain[name])
        left -= gain[name]
    return Fraction(twice_area, 2 * parts) * step * unit

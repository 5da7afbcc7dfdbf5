"""Covers: the time-slice dual in which every multiplier is its set's weight over its need. It has no entries.

An element then covers at most the sum of those multipliers, so the uncovered weight falls no faster than if
the best elements came first and never overlapped. A set counts as partly covered while its last element
runs, which hides at least half of the least cost.
"""

import math
from collections import Counter
from fractions import Fraction

from orcp.problems.cover import CoverInstance
from orcp.problems.instances import Instance
from orcp.problems.numbers import Number
from verify.budget import Budget
from verify.certificates.entries import Content, Rejected


def best_rates_bound(instance: Instance, content: Content, budget: Budget) -> Number:
    if not isinstance(instance, CoverInstance):
        raise Rejected("best rates bound only a cover")
    cost = {element.id: element.cost for element in instance.elements}
    parts = math.lcm(*{group.need for group in instance.sets})  # weights are counted in these, to stay whole
    gain: dict[str, Number] = dict.fromkeys(cost, 0)
    for group in instance.sets:
        share = group.weight * (parts // group.need)
        for name in group.elements:
            gain[name] += share
    left = parts * sum(group.weight for group in instance.sets)
    area: Number = Fraction(left * min(cost.values(), default=0), 2)
    alike = Counter((gain[name], cost[name]) for name in cost if gain[name])
    for each, price in sorted(alike, key=lambda pair: Fraction(pair[1], pair[0])):
        covered = min(left, each * alike[each, price])
        area += Fraction(price * covered * (2 * left - covered), 2 * each)
        left -= covered
    return Fraction(area, parts)

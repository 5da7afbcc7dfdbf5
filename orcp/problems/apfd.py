"""The average percentage of faults detected: the usual score of a test order."""

from fractions import Fraction
from itertools import accumulate

from orcp.problems.cover import CoverInstance
from orcp.problems.numbers import Number, simplest
from orcp.problems.solutions import Ordering


def scores(instance: CoverInstance, ordering: Ordering) -> dict[str, Number]:
    """`apfd` (Rothermel et al. 2001); and `apfd_c` (Elbaum et al. 2001) where costs or weights differ."""
    if not instance.sets or any(group.need > 1 for group in instance.sets):
        return {}
    position = {name: place for place, name in enumerate(ordering.order)}
    first = [min(map(position.__getitem__, group.elements)) for group in instance.sets]
    found = {"apfd": 1 - Fraction(2 * sum(first) + len(first), 2 * len(position) * len(first))}
    costs = [element.cost for element in instance.elements]
    weights = [group.weight for group in instance.sets]
    if len(set(costs)) + len(set(weights)) > 2 and any(costs) and any(weights):
        costs = [element.cost for element in sorted(instance.elements, key=lambda element: position[element.id])]
        spent = list(accumulate(costs))
        covered: list[Number] = [0] * len(costs)
        for weight, place in zip(weights, first):
            covered[place] += weight
        twice_waited = sum(weight * (2 * end - cost) for weight, end, cost in zip(covered, spent, costs) if weight)
        found["apfd_c"] = 1 - Fraction(twice_waited, 2 * spent[-1] * sum(weights))
    return {name: simplest(value) for name, value in found.items()}

"""How soon an order of tests reaches its coverage."""

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

from orcp.problems.apfd import scores
from orcp.problems.cover import CoverInstance
from orcp.problems.numbers import Number
from orcp.problems.solutions import Ordering

PERCENTAGES = (50, 90, 100)


def curve(instance: CoverInstance, order: Sequence[str]) -> tuple[list[Number], list[Number]]:
    """The cost spent and the weight covered after each number of elements, from 0."""
    place = {name: position for position, name in enumerate(order)}.__getitem__
    gains: list[Number] = [0] * len(order)
    for group in instance.sets:
        places = map(place, group.elements)
        gains[min(places) if group.need == 1 else sorted(places)[group.need - 1]] += group.weight
    cost = {element.id: element.cost for element in instance.elements}
    return [0, *accumulate(cost[name] for name in order)], [0, *accumulate(gains)]


def recorded_order(instance: CoverInstance) -> Ordering:
    """The readers list tests in the order in which they ran."""
    return Ordering(tuple(element.id for element in instance.elements))


def figures(instance: CoverInstance, ordering: Ordering) -> dict[str, Number]:
    """The cost until each percentage of the weight is covered, and the order's scores."""
    spent, covered = curve(instance, ordering.order)
    reached = {f"to_{share}": spent[bisect_left(covered, Fraction(share, 100) * covered[-1])] for share in PERCENTAGES}
    return reached | scores(instance, ordering)

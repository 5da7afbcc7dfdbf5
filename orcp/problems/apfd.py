"""The average percentage of faults detected: the usual score of a test order, and the curve that it is the area of."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

from orcp.problems.cover import CoverInstance
from orcp.problems.numbers import Number, simplest
from orcp.problems.solutions import Ordering


class Scores(dict[str, Number]):
    """An order's scores by name. They keep its `covering_places`, if they needed them, for the table of gains."""

    places: Sequence[int] = ()


def covering_places(instance: CoverInstance, ordering: Ordering) -> list[int]:
    """For each set, the place of the element that covers it, from 0. This is the one pass over all memberships."""
    place = {name: position for position, name in enumerate(ordering.order)}.__getitem__
    return [
        min(map(place, group.elements)) if group.need == 1 else sorted(map(place, group.elements))[group.need - 1]
        for group in instance.sets
    ]


def curve(instance: CoverInstance, ordering: Ordering, places: Sequence[int]) -> tuple[list[Number], list[Number]]:
    """The cost spent and the weight covered after each number of elements, from 0."""
    gains: list[Number] = [0] * len(ordering.order)
    for group, place in zip(instance.sets, places):
        gains[place] += group.weight
    cost = {element.id: element.cost for element in instance.elements}
    return [0, *accumulate(cost[name] for name in ordering.order)], [0, *accumulate(gains)]


def scores(instance: CoverInstance, ordering: Ordering) -> Scores:
    """`apfd` (Rothermel et al. 2001); and `apfd_c` (Elbaum et al. 2001) where costs or weights differ."""
    found = Scores()
    if not instance.sets or any(group.need > 1 for group in instance.sets):
        return found
    found.places = places = covering_places(instance, ordering)
    found["apfd"] = simplest(1 - Fraction(2 * sum(places) + len(places), 2 * len(ordering.order) * len(places)))
    costs = {element.cost for element in instance.elements}
    weights = {group.weight for group in instance.sets}
    if len(costs) + len(weights) > 2 and any(costs) and any(weights):
        spent, covered = curve(instance, ordering, places)
        # A set counts as covered in the middle of the element that covers it.
        steps = zip(pairwise(spent), pairwise(covered))
        twice_waited = sum(
            (after - before) * (start + end) for (start, end), (before, after) in steps if after != before
        )
        found["apfd_c"] = simplest(1 - Fraction(twice_waited, 2 * spent[-1] * covered[-1]))
    return found

"""How soon an order of tests reaches its coverage."""

from bisect import bisect_left
from collections.abc import Mapping
from fractions import Fraction

from orcp.problems.apfd import Scores, covering_places, curve, scores
from orcp.problems.cover import CoverInstance
from orcp.problems.numbers import Number
from orcp.problems.solutions import Ordering

PERCENTAGES = (50, 90, 100)


def recorded_order(instance: CoverInstance) -> Ordering:
    """The readers list tests in the order in which they ran."""
    return Ordering(tuple(element.id for element in instance.elements))


def figures(
    instance: CoverInstance, ordering: Ordering, known: Mapping[str, Number] | None = None
) -> dict[str, Number]:
    """The cost until each percentage of the weight is covered, and the scores. `known` are those of a result."""
    scored = known if isinstance(known, Scores) else scores(instance, ordering)
    spent, covered = curve(instance, ordering, scored.places or covering_places(instance, ordering))
    reached = {f"to_{share}": spent[bisect_left(covered, Fraction(share, 100) * covered[-1])] for share in PERCENTAGES}
    return reached | scored

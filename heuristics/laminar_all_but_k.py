"""Algorithm 2 of Happach (2020), then Horn's rule: exact for laminar all-but-K covers (Theorem 3.11)."""

from collections import Counter

from heuristics.horn import forest_order
from orcp.forms.case import Case
from orcp.forms.cover import CoverForm
from orcp.forms.network import Network
from orcp.problems.clock import Clock


def laminar_all_but_k(case: Case, clock: Clock, seed: int) -> list[int]:
    cover = case.cover
    order = [job for job in forest_order(shrunken_sets(cover)) if job < cover.size]
    return case.plan_of_elements(cover.completed(order))


def shrunken_sets(cover: CoverForm) -> Network:
    """Cut each set down to its need, small sets first. The result is an inforest: elements, then sets.

    A set gives up elements that no smaller set holds, and then its lightest singletons.
    """
    weights: Counter[tuple[frozenset[int], int]] = Counter()
    for members, need, weight in zip(cover.members, cover.need, cover.weight):
        weights[frozenset(members), need] += weight
    top = list(range(cover.size))  # the largest shrunken set that holds each element, or else the element
    size, weight_of = [0] * cover.size, [0] * cover.size
    parts: list[list[int]] = [[] for _ in top]
    for (group, need), weight in sorted(weights.items(), key=lambda entry: len(entry[0][0])):
        by_dispensability = sorted(group, key=lambda e: (size[top[e]], weight_of[top[e]], e))
        kept = by_dispensability[len(group) - need :]
        inside = sorted({top[element] for element in kept})
        if len(inside) == 1 and size[inside[0]] == need:
            weight_of[inside[0]] += weight
            continue
        for element in kept:
            top[element] = len(parts)
        parts.append(inside)
        size.append(need)
        weight_of.append(weight)
    nothing = [0] * len(parts)
    duration = [*cover.cost, *nothing[cover.size :]]
    return Network(duration, weight_of, nothing, parts, [()] * len(parts), nothing)

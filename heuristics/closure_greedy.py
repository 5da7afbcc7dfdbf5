"""The greedy for covers with precedence, after McClintock, Mestre and Wirth (2017).

It is within 4 sqrt(n) for equal costs, and within 4 on inforests. docs/arguments.md has the argument.
"""

from collections.abc import Iterator

from orcp.forms.case import Case
from orcp.forms.density import Densities
from orcp.problems.clock import Clock


def closure_greedy(case: Case, clock: Clock, seed: int) -> list[int]:
    """Next comes the densest of: an element with its unplaced ancestors, or all that is unplaced."""
    cover = case.cover
    topological, densities = cover.completed(()), Densities(sum(cover.cost))
    # As bit masks: the elements of each closure, and the sets that it covers.
    holds = [1 << element for element in range(cover.size)]
    covers = [sum(1 << group for group in groups) for groups in cover.sets_of]
    cost, gain = {}, {}
    for element in topological:
        clock.check()
        for earlier in cover.after_all[element]:
            holds[element] |= holds[earlier]
            covers[element] |= covers[earlier]
        cost[element] = sum(cover.cost[other] for other in _bits(holds[element]))
        gain[element] = sum(cover.weight[group] for group in _bits(covers[element]))
    order: list[int] = []
    placed, covered, cost_left, weight_left = 0, 0, sum(cover.cost), sum(cover.weight)
    while weight_left:
        clock.check()
        best = max(cost, key=lambda element: (densities.key(gain[element], cost[element]), -element))
        if densities.key(weight_left, cost_left) > densities.key(gain[best], cost[best]):
            break
        fresh, newly = holds[best] & ~placed, covers[best] & ~covered
        order += [element for element in topological if fresh >> element & 1]
        placed, covered = placed | fresh, covered | newly
        cost_left, weight_left = cost_left - cost[best], weight_left - gain[best]
        for element in _bits(fresh):
            del cost[element]
        for element in cost:
            cost[element] -= sum(cover.cost[other] for other in _bits(holds[element] & fresh))
            gain[element] -= sum(cover.weight[group] for group in _bits(covers[element] & newly))
    return case.plan_of_elements(cover.completed(order))


def _bits(mask: int) -> Iterator[int]:
    while mask:
        yield (highest := mask.bit_length() - 1)
        mask ^= 1 << highest

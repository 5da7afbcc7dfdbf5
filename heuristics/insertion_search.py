"""Local search for pipelined set cover, after Munagala, Babu, Motwani and Widom (2005). No guarantee is claimed."""

from itertools import accumulate

from orcp.forms.case import Case
from orcp.forms.cover import CoverForm
from orcp.problems.clock import Clock
from orcp.problems.numbers import Number


def insertion_search(case: Case, clock: Clock, seed: int, epsilon: Number) -> list[int]:
    """From the listed order, make the best move while it saves more than epsilon / 2n of the cost."""
    cover = case.cover
    order = cover.completed(())
    while True:
        saving, source, target = _best_move(cover, order, clock)
        if 2 * cover.size * saving <= epsilon * cover.value(order):
            return case.plan_of_elements(order)
        order.insert(target, order.pop(source))


def _best_move(cover: CoverForm, order: list[int], clock: Clock) -> tuple[int, int, int]:
    """The most that moving one element forward saves, with its old and new position. Needs must be 1."""
    position, covered_at = cover.covering_positions(order), [0] * cover.size
    for at, weight in zip(position, cover.weight):
        covered_at[at] += weight
    covered_before, best = [0, *accumulate(covered_at)], (0, 0, 0)
    for source, element in enumerate(order):
        clock.check()
        own_at = [0] * (source + 1)
        for group in cover.sets_of[element]:
            own_at[position[group]] += cover.weight[group]
        own, spared = own_at[source], 0  # the weight of its sets that wait at the target, and what they save
        for target in reversed(range(source)):
            if order[target] in cover.after_all[element]:
                break
            own += own_at[target]
            spared += own * cover.cost[order[target]]
            saving = spared - cover.cost[element] * (covered_before[source] - covered_before[target])
            if saving > best[0]:
                best = saving, source, target
    return best

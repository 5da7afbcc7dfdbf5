"""A preemptive solution from an LP, then Algorithm 3 of Happach (2020): within 2 on laminar covers.

The thesis takes the preemptive solution from Im, Sviridenko and van der Zwaan (2014). docs/departures.md
describes the substitute: the knapsack-cover LP, stretched by the best factor 1 / lambda.
"""

import math
from collections.abc import Sequence

import numpy as np

from heuristics.shared_programs import shared
from orcp.forms.case import Case
from orcp.forms.cover import CoverForm
from orcp.forms.network import ascending
from orcp.forms.structure import laminar_parents
from orcp.problems.clock import Clock
from orcp.relaxations.knapsack_cover import KnapsackCoverProgram
from orcp.relaxations.linear_program import TOLERANCE


def laminar_lp(case: Case, clock: Clock, seed: int) -> list[int]:
    cover = case.cover
    is_laminar = cover.has_equal_costs and not cover.has_precedence and laminar_parents(cover) is not None
    with shared(case, clock, "knapsack", lambda: KnapsackCoverProgram(cover, clock, lazily=True)) as program:
        while True:  # a large LP gets more rows only until it proves the factor
            order = earliest_covering_first(cover, preemptive_times(program, clock), clock)
            if program.is_final or not is_laminar or cover.value(order) <= 2 * program.value() * cover.cost[0]:
                return case.plan_of_elements(order)
            program.tighten()


def preemptive_times(program: KnapsackCoverProgram, clock: Clock) -> list[int]:
    """Covering times that some preemptive order meets, at no more than twice the LP's value."""
    cover = program.cover
    if not cover.members:
        return []
    support = [[program.supported(group, t)[0] for t in range(cover.size + 1)] for group in range(len(cover.members))]
    covered = np.maximum.accumulate(np.minimum(support, 1), axis=1)
    rows, weight = np.arange(len(covered)), np.array(cover.weight, float)

    def stretched(share: float) -> list[float]:
        clock.check()
        step = (covered >= share - TOLERANCE).argmax(axis=1)
        before, after = covered[rows, step - 1], covered[rows, step]
        times: list[float] = ((step - 1 + np.minimum(1, (share - before) / (after - before))) / share).tolist()
        return times

    best = min(map(stretched, np.unique(covered[covered > 1e-6].round(10))), key=lambda times: weight @ times)
    return [math.ceil(time - 1e-6) for time in best]


def earliest_covering_first(cover: CoverForm, times: Sequence[int], clock: Clock) -> list[int]:
    """Algorithm 3: serve the most urgent set, through its most urgent uncovered subset."""
    sets = [frozenset(members) for members in cover.members]
    lacking = list(cover.need)
    order: dict[int, None] = {}
    uncovered = ascending(times)
    while uncovered:
        clock.check()
        target = uncovered[0]
        while (inner := next((other for other in uncovered if sets[other] < sets[target]), None)) is not None:
            target = inner
        element = min(sets[target].difference(order))
        order[element] = None
        for group in cover.sets_of[element]:
            lacking[group] -= 1
        uncovered = [group for group in uncovered if lacking[group] > 0]
    return cover.completed(order)

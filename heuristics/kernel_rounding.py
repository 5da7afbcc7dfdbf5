"""Kernel rounding of the knapsack-cover LP, after Bansal, Batra, Farhadi and Tetali (2021).

The ratios hold in expectation, so a draw is kept only if it is within the ratio of the LP's exact bound.
docs/arguments.md says why few draws are needed.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

import numpy as np

from heuristics.shared_programs import shared
from orcp.forms.case import Case
from orcp.forms.cover import CoverForm
from orcp.problems.clock import Clock, GaveUp
from orcp.problems.numbers import Number
from orcp.relaxations.knapsack_cover import KnapsackCoverProgram

MOST_DRAWS = 10_000
_DRAWS_BEFORE_MORE_ROWS = 20
_KERNEL_FOR_NEEDS = 2.0715
_FOR_GRAPHS = Fraction(16, 9)


def ratio(cover: CoverForm) -> Number:
    if cover.has_needs:
        return Fraction(4642, 1000)
    return _FOR_GRAPHS if all(len(members) <= 2 for members in cover.members) else 4


def kernel_rounding(case: Case, clock: Clock, seed: int) -> list[int]:
    cover = case.cover
    with shared(case, clock, "knapsack", lambda: KnapsackCoverProgram(cover, clock, lazily=True)) as program:
        if not cover.has_equal_costs or cover.has_precedence:
            return case.plan_of_elements(next(_draws(program, seed, clock)))
        while True:
            allowed = ratio(cover) * program.value() * max(cover.cost, default=1)
            draws = islice(_draws(program, seed, clock), MOST_DRAWS if program.is_final else _DRAWS_BEFORE_MORE_ROWS)
            for order in draws:
                if cover.value(order) <= allowed:
                    return case.plan_of_elements(order)
            if not program.tighten():
                raise GaveUp(f"none of {MOST_DRAWS:,} draws came within {ratio(cover)} of its LP")


def _draws(program: KnapsackCoverProgram, seed: int, clock: Clock) -> Iterator[list[int]]:
    cover, random = program.cover, np.random.default_rng(seed)
    mass = np.diff(np.array(program.values)[np.array(program.placed, int)], axis=0)[: cover.size]
    # The kernel spreads mass to later times; by four times the length every element has a total above 1.
    time, source = np.arange(1.0, 4 * cover.size + 5)[:, None], np.arange(1.0, cover.size + 1)
    if ratio(cover) == _FOR_GRAPHS:
        kernel = 4 * source * (source + 1) / (time * (time + 1) * (time + 2))
    else:
        kernel = (_KERNEL_FOR_NEEDS if cover.has_needs else 2) / time
    spread = ((kernel * (source <= time)) @ mass).cumsum(axis=0)
    while True:
        clock.check()
        alpha, tie = random.random((2, cover.size))
        yield cover.completed(np.lexsort((tie, (spread < alpha).sum(axis=0))).tolist())

"""Algorithm 5 of Happach (2020), derandomised: order jobs by when the LP has completed a share of them.

Jobs in B go by their beta-point and jobs in A by their beta/Delta-point, so that an OR-predecessor always
comes first. Every beta that gives a different order is tried (Lemma 4.6).
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from random import Random

import numpy as np

from heuristics.shared_programs import shared
from orcp.forms.case import Case
from orcp.forms.network import ranks
from orcp.forms.structure import has_unit_jobs, most_options, second_side
from orcp.forms.timeline import Timeline, earliest, feasible_order, follow
from orcp.problems.clock import Clock
from orcp.problems.numbers import Number
from orcp.relaxations.linear_program import TOLERANCE
from orcp.relaxations.time_indexed import IndexedProgram

EPSILON = Fraction(1, 2)
_COARSE_STRETCH = Fraction(1, 4)
_LARGE = 30_000  # the input's length times the number of times
_USUAL_INTERVALS = 100


def factor(case: Case) -> int:
    """2 Delta (Lemma 4.5), and 2 more with release dates (Lemma 4.9)."""
    return 2 * most_options(case.network) + 2 * case.network.has_releases


def by_time(case: Case, clock: Clock, seed: int) -> list[int]:
    return _rounded(case, clock, most_options(case.network), factor(case), None)


def at_random(case: Case, clock: Clock, seed: int, epsilon: Number) -> list[int]:
    """One beta, drawn with the density 2 beta. The factor then holds only in expectation."""
    network = case.network
    program = _solved(case, clock, None if has_unit_jobs(network) else Fraction(epsilon, factor(case)))
    (order,) = beta_orders(program, most_options(network), clock, [math.sqrt(1 - Random(seed).random())])
    return case.plan_of_jobs(feasible_order(network, order))


def by_interval(case: Case, clock: Clock, seed: int, epsilon: Number) -> list[int]:
    return _rounded(case, clock, most_options(case.network), factor(case), Fraction(epsilon, factor(case)))


def all_but_one_factor(case: Case) -> int:
    """That of Delta = 2."""
    return 6 if case.network.has_releases else 4


def all_but_one(case: Case, clock: Clock, seed: int, epsilon: Number) -> list[int]:
    """On LP (4.27), of any two options one reaches beta/2 in time (Theorem 4.10)."""
    network = case.network
    stretch = None if has_unit_jobs(network) else Fraction(epsilon, all_but_one_factor(case))
    pairs = any(len(options) - 1 == need > 1 for options, need in zip(network.after_any, network.need))
    return _rounded(case, clock, 2, all_but_one_factor(case), stretch, pairs)


def _rounded(
    case: Case, clock: Clock, delta: int, ratio: int, stretch: Fraction | None, pairs: bool = False
) -> list[int]:
    """A large instance first tries an LP of few intervals. That is a lower bound too, and often proves the ratio."""
    network = case.network
    times = min(network.horizon, _USUAL_INTERVALS) if stretch else network.horizon
    if network.terms * times > _LARGE and (stretch or 0) < _COARSE_STRETCH:
        coarse = _solved(case, clock, _COARSE_STRETCH, pairs)
        if (best := _best(coarse, delta, clock)).value <= ratio * coarse.value():
            return case.plan_of_jobs(best.order)
    return case.plan_of_jobs(_best(_solved(case, clock, stretch, pairs), delta, clock).order)


def _solved(case: Case, clock: Clock, stretch: Fraction | None = None, pairs: bool = False) -> IndexedProgram:
    with shared(case, clock, (stretch, pairs), lambda: IndexedProgram(case.network, clock, stretch, pairs)) as program:
        if not program.values:
            program.solve()
        return program


def _best(program: IndexedProgram, delta: int, clock: Clock) -> Timeline:
    network = program.network
    # Under the theorem's conditions the orders are feasible as they are.
    timelines = (follow(network, feasible_order(network, order)) for order in beta_orders(program, delta, clock))
    return min(timelines, key=lambda timeline: timeline.value)


def beta_orders(program: IndexedProgram, delta: int, clock: Clock, betas: Sequence[float] = ()) -> Iterator[list[int]]:
    """The order for each of `betas`; by default, every order that some beta gives."""
    network = program.network
    side = second_side(network) or set()
    in_b = np.array([job in side for job in range(network.size)], bool)
    done = np.array(program.values or program.solve().values)[
        np.array(program.done, int).reshape(network.size, len(program.times))
    ]
    reach = np.minimum(done * np.where(in_b, 1, delta)[:, None], 1)  # the largest beta that each time serves
    topological = np.array(ranks(earliest(network).finished, network.size))
    for beta in betas or np.unique(np.r_[reach[reach > 1e-6].round(10), 1]):
        clock.check()
        points = (reach >= beta - TOLERANCE).argmax(axis=1)
        yield np.lexsort((topological, in_b, points)).tolist()

"""Algorithm 5 of Happach (2020), derandomised: order jobs by when the LP has completed a share of them.

Jobs in B go by their beta-point and jobs in A by their beta/Delta-point, so that an OR-predecessor always
comes first. Every beta that gives a different order is tried (Lemma 4.6).
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from orcp.forms.case import Case
from orcp.forms.network import ranks
from orcp.forms.structure import has_unit_jobs, most_options, second_side
from orcp.forms.timeline import earliest, feasible_order, follow
from orcp.problems.clock import Clock
from orcp.relaxations.linear_program import TOLERANCE
from orcp.relaxations.time_indexed import IndexedProgram

EPSILON = Fraction(1, 2)


def factor(case: Case) -> int:
    """2 Delta (Lemma 4.5), and 2 more with release dates (Lemma 4.9)."""
    return 2 * most_options(case.network) + 2 * case.network.has_releases


def by_time(case: Case, clock: Clock, seed: int) -> list[int]:
    return _best(case, IndexedProgram(case.network, clock), most_options(case.network), clock)


def by_interval(case: Case, clock: Clock, seed: int) -> list[int]:
    program = IndexedProgram(case.network, clock, EPSILON / factor(case))
    return _best(case, program, most_options(case.network), clock)


def all_but_one(case: Case, clock: Clock, seed: int) -> list[int]:
    """On LP (4.27), of any two options one reaches beta/2 in time (Theorem 4.10)."""
    stretch = None if has_unit_jobs(case.network) else EPSILON / 4
    return _best(case, IndexedProgram(case.network, clock, stretch, pairs=True), 2, clock)


def _best(case: Case, program: IndexedProgram, delta: int, clock: Clock) -> list[int]:
    network = case.network
    # Under the theorem's conditions the orders are feasible as they are.
    timelines = (follow(network, feasible_order(network, order)) for order in beta_orders(program, delta, clock))
    return case.plan_of_jobs(min(timelines, key=lambda timeline: timeline.value).order)


def beta_orders(program: IndexedProgram, delta: int, clock: Clock) -> Iterator[list[int]]:
    network = program.network
    side = second_side(network) or set()
    in_b = np.array([job in side for job in range(network.size)], bool)
    done = np.array(program.solve().values)[np.array(program.done, int).reshape(network.size, len(program.times))]
    reach = np.minimum(done * np.where(in_b, 1, delta)[:, None], 1)  # the largest beta that each time serves
    topological = np.array(ranks(earliest(network).finished, network.size))
    for beta in np.unique(np.r_[reach[reach > 1e-6].round(10), 1]):
        clock.check()
        points = (reach >= beta - TOLERANCE).argmax(axis=1)
        yield np.lexsort((topological, in_b, points)).tolist()

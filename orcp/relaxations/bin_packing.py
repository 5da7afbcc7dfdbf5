"""The bin-packing LP as a bound on a makespan without preemption, by column generation.

A *load* is a set of jobs that one machine can end within the capacity, none before its earliest start. The LP's dual
gives the jobs values, such that no load is worth more than 1/m of their total. The LP only proposes them: what they
prove is worked out in integers, by the argument of `verify.certificates.bin_packing`.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orcp.forms.network import Network
from orcp.forms.timeline import earliest
from orcp.problems.clock import Clock, GaveUp

_MOST_CELLS = 2_000_000  # jobs times capacity: the knapsack table that each round fills
_MOST_JOBS_A_MACHINE = 8  # with more, loads can be filled so evenly that the LP adds next to nothing
_MOST_JOBS = 500  # the LP has a column for each kind of job, and is solved again in every round
_ROUNDS_A_KIND = 15
_GRID = 10**6
Kind = tuple[int, int]  # a job's earliest start and duration


class Packing(NamedTuple):
    bound: int
    values: list[int]


def packings(network: Network, known: int, upper: int, clock: Clock) -> Iterator[Packing]:
    """Ever better bounds above `known`, up to `upper`."""
    kind_of = list(zip(earliest(network).start, network.duration))
    kinds, machines = sorted(kind for kind in kind_of if kind[1]), network.machines
    are_few = 0 < len(kinds) <= min(_MOST_JOBS, _MOST_JOBS_A_MACHINE * machines)
    if not are_few or known >= upper or len(kinds) * upper > _MOST_CELLS:
        return
    dual, capacity = _Dual(Counter(kinds)), known
    for _ in range(_ROUNDS_A_KIND * len(set(kinds))):
        clock.check()
        value = dual.values()
        total = sum(value[kind] for kind in kinds)
        if total <= machines * _GRID:  # the loads met so far suffice
            return
        worth = _best_worth(kinds, [value[kind] for kind in kinds], upper)
        if (bound := int(np.searchsorted(worth[-1], -(-total // machines)))) > capacity:
            yield Packing(bound, [value.get(kind, 0) for kind in kind_of])
            capacity = bound
        if capacity == upper:
            return
        dual.add(_load(kinds, worth, capacity))


class _Dual:
    """The most that all jobs can be worth, if no known load is worth more than 1. Like jobs have one value."""

    def __init__(self, counts: Counter[Kind]) -> None:
        from ortools.linear_solver import pywraplp  # slow to load, and most solves end before they need it

        self.solver = pywraplp.Solver.CreateSolver("GLOP")
        self.solver.SetSolverSpecificParametersAsString("use_preprocessing:false use_dual_simplex:true")
        self.value = {kind: self.solver.NumVar(0, 1, "") for kind in counts}
        self.solver.Maximize(sum(count * self.value[kind] for kind, count in counts.items()))

    def add(self, load: list[Kind]) -> None:
        row = self.solver.Constraint(-self.solver.infinity(), 1)
        for kind, count in Counter(load).items():
            row.SetCoefficient(self.value[kind], count)

    def values(self) -> dict[Kind, int]:
        if self.solver.Solve() != self.solver.OPTIMAL:
            raise GaveUp("the bin-packing LP could not be solved")
        return {kind: max(0, int(value.solution_value() * _GRID)) for kind, value in self.value.items()}


def _best_worth(kinds: list[Kind], values: list[int], times: int) -> NDArray[np.int64]:
    """[k, t]: the most that some of the first k jobs are worth, if they end by t."""
    worth = np.zeros((len(kinds) + 1, times), np.int64)
    for before, after, (head, length), value in zip(worth, worth[1:], kinds, values):
        after[:] = before
        if head + length < times:
            np.maximum(after[head + length :], before[head : times - length] + value, out=after[head + length :])
    return worth


def _load(kinds: list[Kind], worth: NDArray[np.int64], end: int) -> list[Kind]:
    """A load of the most worth. It takes worthless jobs too where they fit, which makes a stronger row."""
    load = []
    for job in reversed(range(len(kinds))):
        head, length = kinds[job]
        is_needed = worth[job + 1, end] > worth[job, end]
        if is_needed or (head + length <= end and worth[job, end - length] == worth[job, end]):
            load.append(kinds[job])
            end -= length
    return load

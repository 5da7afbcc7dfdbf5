"""Writing a mixed-integer program row by row, and solving it to a gap of 0."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations

import networkx as nx
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from orcp.problems.clock import Clock

Linear = dict[int, int]  # a coefficient for each variable. Variable 0 is always 1.
ZERO: Linear = {}
ONE: Linear = {0: 1}


def weighted(terms: Iterable[tuple[int, Linear]]) -> Linear:
    found: Linear = defaultdict(int)
    for factor, term in terms:
        for variable, coefficient in term.items():
            found[variable] += factor * coefficient
    return found


def total(terms: Iterable[Linear]) -> Linear:
    return weighted((1, term) for term in terms)


def minus(term: Linear, other: Linear) -> Linear:
    return weighted([(1, term), (-1, other)])


class Program:
    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self._variables = [(1, 1, False)]
        self._starts, self._least = [0], list[int]()
        self._columns, self._coefficients = list[int](), list[int]()

    def variable(self, low: int = 0, high: int = 1, whole: bool = True) -> Linear:
        self._variables.append((low, high, whole))
        return {len(self._variables) - 1: 1}

    def at_least(self, larger: Linear, smaller: Linear) -> None:
        self.clock.check()
        row = minus(larger, smaller)
        self._least.append(-row.pop(0, 0))
        self._columns += row
        self._coefficients += row.values()
        self._starts.append(len(self._columns))

    def only_if_enough(self, flag: Linear, options: Sequence[Linear], need: int) -> None:
        """With every knapsack-cover row: whichever options are left out, the rest supply what is still needed."""
        for spare in range(need if flag else 0):
            for kept in combinations(options, len(options) - spare):
                self.at_least(total(kept), weighted([(need - spare, flag)]))

    def order(self, size: int, arcs: Iterable[tuple[int, int]] = ()) -> list[list[Linear]]:
        """`before[i][j]`, for a linear order. Pairs that the arcs settle get no variable."""
        settled = nx.transitive_closure_dag(nx.DiGraph(arcs))
        before = [[ONE if settled.has_edge(i, j) else ZERO for j in range(size)] for i in range(size)]
        for i, j in combinations(range(size), 2):
            if not before[i][j] and not before[j][i]:
                before[i][j] = self.variable()
                before[j][i] = minus(ONE, before[i][j])
        for i, j, k in combinations(range(size), 3):
            for cycle in (before[i][j], before[j][k], before[k][i]), (before[j][i], before[k][j], before[i][k]):
                if ONE not in cycle:
                    self.at_least(total(cycle), ONE)
        return before

    def minimum(self, objective: Linear) -> int | None:
        """None unless it is proven."""
        low, high, whole = np.array(self._variables, float).T
        costs = np.zeros(len(low))
        costs[list(objective)] = list(objective.values())
        shape = len(self._least), len(low)
        rows = csr_array((np.array(self._coefficients, float), self._columns, self._starts), shape=shape)
        found = milp(
            costs,
            constraints=[LinearConstraint(rows, self._least)] if self._least else [],
            integrality=whole,
            bounds=Bounds(low, high),
            options={"time_limit": self.clock.left, "mip_rel_gap": 0},
        )
        return round(found.fun) if found.status == 0 else None

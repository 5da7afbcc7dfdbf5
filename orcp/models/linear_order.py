"""A Boolean for "i before j", for the formulations that are built on an order."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from orcp.forms.network import ranks
from orcp.models.formulation import Flag, Formulation, Values, holds, negated
from orcp.problems.clock import Clock

Triple = tuple[int, ...]


class LinearOrder:
    """`before[i][j]` is a flag. Pairs that `arcs` settle, directly or in a chain, get no variable."""

    def __init__(
        self, owner: Formulation[Any], hint: Sequence[int], arcs: Iterable[tuple[int, int]], clock: Clock
    ) -> None:
        self._owner, self._clock = owner, clock
        self.size = len(hint)
        rank = ranks(hint, self.size)
        settled = nx.transitive_closure_dag(nx.DiGraph(arcs))
        self.before: list[list[Flag]] = [[False] * self.size for _ in hint]
        for i in range(self.size):
            clock.check()
            for j in range(i):
                known = settled.has_edge(i, j) or settled.has_edge(j, i)
                flag = settled.has_edge(i, j) if known else owner.flag(rank[i] < rank[j])
                self.before[i][j], self.before[j][i] = flag, negated(flag)

    def forbid_cycles(self, triples: Iterable[Triple] | None = None) -> None:
        """On the given triples, or on all."""
        before = self.before
        for i, j, k in combinations(range(self.size), 3) if triples is None else triples:
            self._clock.check()
            self._owner.some((before[i][j], before[j][k], before[k][i]))
            self._owner.some((before[j][i], before[k][j], before[i][k]))

    def matrix(self, values: Values) -> NDArray[np.bool_]:
        return np.array([[holds(flag, values) for flag in row] for row in self.before])

    def order(self, values: Values) -> list[int]:
        """By the number of items in front: the order itself if the flags are transitive."""
        order: list[int] = np.argsort(self.matrix(values).sum(axis=0), kind="stable").tolist()
        return order

    def cycles(self, values: Values) -> set[Triple]:
        before = self.matrix(values)
        return {
            tuple(sorted((i, int(j), int(k))))
            for i in range(self.size)
            for j, k in np.argwhere(before[i][:, None] & before & before[:, i][None, :])
        }

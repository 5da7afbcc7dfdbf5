"""The linear ordering LP (4.31) of Happach (2020), with or without its inequalities (4.35) and (4.37)."""

from collections.abc import Iterable, Sequence
from itertools import combinations, permutations

import numpy as np

from orcp.forms.network import Network
from orcp.problems.clock import Clock
from orcp.relaxations.linear_program import ONE, TOLERANCE, LinearProgram, Row, check_size


class OrderingProgram(LinearProgram):
    def __init__(self, network: Network, clock: Clock, strengthened: bool) -> None:
        super().__init__(network.ceiling, clock)
        check_size(4 * network.size**2, clock)
        self.size = network.size
        self.pair = {pair: self.variable() for pair in combinations(range(self.size), 2)}
        self.pay((length * weight, ONE) for length, weight in zip(network.duration, network.weight))
        for i, j in permutations(range(self.size), 2):
            self.pay((network.duration[i] * network.weight[j] * sign, d) for sign, d in self._before([(i, j)]))
        for job, listed, need in network.conditions:
            options = [option for option in listed if option != job]
            self.at_least(self._before((option, job) for option in options), need)
            if strengthened and len(options) == 2:
                for one, other in permutations(options):
                    self.at_least(self._before([(one, other), (other, job)]), 1)
        self.solve(self._cycles)

    def _before(self, pairs: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
        """The sum of "i before j" over the pairs."""
        return [
            term for i, j in pairs for term in ([(1, self.pair[i, j])] if i < j else [(1, ONE), (-1, self.pair[j, i])])
        ]

    def _cycles(self, values: Sequence[float]) -> Iterable[Row]:
        """For each pair, its most violated triangle."""
        before = np.ones((self.size, self.size))
        for (i, j), variable in self.pair.items():
            before[i, j], before[j, i] = values[variable], 1 - values[variable]
        for i in range(self.size):
            around = before[i][:, None] + before + before[:, i]
            for j, k in enumerate(around.argmin(axis=1).tolist()):
                if around[j, k] < 1 - 100 * TOLERANCE:
                    yield self._before(sorted([(i, j), (j, k), (k, i)])), 1

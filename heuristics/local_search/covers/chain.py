"""One run of the annealer: from an order to owners, through moves, and back to an order."""

from collections.abc import Sequence

import numpy as np

from heuristics.local_search.covers.moves import Cover, Move, Ownership, wander
from heuristics.local_search.covers.profile import empty_profile, fill
from orcp.compiled.kernels import Array
from orcp.relaxations.cover_prices.matrix import CoverMatrix, compressed


def in_arrays(matrix: CoverMatrix) -> Cover:
    return Cover(matrix.cost, matrix.weight, *compressed(matrix.members), *compressed(matrix.sets_of))


class Chain:
    def __init__(self, matrix: CoverMatrix, cover: Cover, plan: Sequence[int], random: Array, stop: Array) -> None:
        self.matrix, self.cover, self.random, self.stop = matrix, cover, random, stop
        owners, cost, weight = matrix.owners(plan), matrix.cost, matrix.weight
        profile = empty_profile(weight.min() / cost.max(), weight.sum() / cost[cost > 0].min())
        self.state = Ownership(owners.astype(np.uint32), matrix.loads(owners), profile)
        self.move = Move(np.zeros(len(weight) + 1, np.uint32), np.zeros(len(cost) + 1, np.uint32), np.zeros(len(cost)))
        self.value = fill(profile, cost, self.state.load)

    def run(self, temperature: float, trials: int) -> None:
        self.value += wander(self.cover, self.state, self.move, temperature, trials, self.random, self.stop)

    def order(self) -> list[int]:
        """By Smith's rule. It costs no more than `value`, as a set may be covered before its owner runs."""
        order: list[int] = np.argsort(-self.matrix.densities(self.state.load), kind="stable").tolist()
        return order

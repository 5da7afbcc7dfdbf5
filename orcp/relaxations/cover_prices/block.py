"""For each of eight prices p, the LP min p * (cost bought) + (weight left uncovered), and its dual.

The dual gives each set a share of its weight. Its value, the height of a line below the uncovered weight, is the
sum of the shares, less the amount by which each element's shares exceed p times its cost.
"""

import numpy as np
from scipy.sparse import csr_array

from orcp.compiled.kernels import Array
from orcp.relaxations.cover_prices.matrix import CoverMatrix, compressed
from orcp.relaxations.cover_prices.steps import Side, run
from orcp.relaxations.cover_prices.vectors import WIDTH
from orcp.relaxations.saddle import Floats

_WIDEST_BALANCE = 1e6


def first_sides(matrix: CoverMatrix) -> tuple[Side, Side]:
    """What all blocks share. These are Pock and Chambolle's steps, with each set's row scaled by its weight."""
    reach, sizes = matrix.sets_of @ matrix.weight, np.diff(matrix.members.indptr)
    elements = _side(matrix.sets_of, 1 / np.maximum(reach, 1), matrix.cost, np.ones(len(reach)))
    return elements, _side(matrix.members, matrix.weight / sizes, np.ones(len(sizes)), matrix.weight)


def _side(rows: csr_array, step: Floats, target: Floats, most: Floats) -> Side:
    numbers = (array.astype(np.float32) for array in (step, target, most))
    return Side(*compressed(rows), *numbers, *[np.zeros((0, WIDTH), np.float32)] * 4)


def _started(side: Side, prices: Floats) -> Side:
    value, pace = np.zeros((len(side.step), WIDTH), np.float32), np.ones((1, WIDTH), np.float32)
    return side._replace(pace=pace, price=np.array([prices], np.float32), value=value, anchor=value.copy())


def _safe_shares(matrix: CoverMatrix, prices: Floats) -> Floats:
    """Shares that exceed no element's price. A set's is scaled down by the most that one of its members requires."""
    densities = matrix.densities(matrix.sets_of @ matrix.weight)
    densest = np.maximum.reduceat(densities[matrix.members.indices], matrix.members.indptr[:-1])
    shares: Floats = matrix.weight[:, None] * np.minimum(1, prices / densest[:, None])
    return shares


def _distance(side: Side) -> Floats:
    """From the anchor, in the norm that the steps define."""
    lengths: Floats = np.sqrt((1 / side.step) @ np.square(side.value - side.anchor, dtype=float))
    return lengths


class Block:
    def __init__(self, matrix: CoverMatrix, sides: tuple[Side, Side], prices: Floats) -> None:
        self.matrix, self.prices = matrix, prices
        self.elements, self.sets = _started(sides[0], prices), _started(sides[1], np.ones(WIDTH))
        self.sets.value[:] = self.sets.anchor[:] = _safe_shares(matrix, prices)
        self.reflections = self.elements.value.copy()
        self.balance = np.ones(WIDTH)
        self.shares = self.sets.value.copy()  # the best so far
        self.height = np.zeros(WIDTH)  # their value
        self.ceiling = np.full(WIDTH, np.inf)  # the best value of the LP itself, which no height can pass
        self._keep_best()

    def improve(self, steps: int, stop: Array) -> None:
        self.elements.pace[0], self.sets.pace[0] = 1 / self.balance, -self.balance
        run(self.elements, self.sets, self.reflections, steps, stop)
        self._keep_best()
        self._restart()

    def _keep_best(self) -> None:
        matrix, bought, shares = self.matrix, self.elements.value.astype(float), self.sets.value.astype(float)
        excess = np.maximum(matrix.sets_of @ shares - np.outer(matrix.cost, self.prices), 0)
        height = shares.sum(axis=0) - excess.sum(axis=0)
        np.copyto(self.shares, self.sets.value, where=height > self.height)
        self.height = np.maximum(self.height, height)
        uncovered = matrix.weight @ np.maximum(1 - matrix.members @ bought, 0)
        self.ceiling = np.minimum(self.ceiling, self.prices * (matrix.cost @ bought) + uncovered)

    def _restart(self) -> None:
        """The side that has moved farther gets the longer steps. Each price finds its own balance."""
        bought, shared = _distance(self.elements), _distance(self.sets)
        ratio = np.divide(shared, bought, out=self.balance.copy(), where=(bought > 0) & (shared > 0))
        self.balance = np.sqrt(self.balance * ratio).clip(1 / _WIDEST_BALANCE, _WIDEST_BALANCE)
        for side in (self.elements, self.sets):
            side.anchor[:] = side.value

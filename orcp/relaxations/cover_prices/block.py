"""For each of eight prices p, the LP min p * (cost bought) + (weight left uncovered), and its Lagrangian bound.

Each set has a multiplier between 0 and its weight. The bound, which is the height of a line below the uncovered
weight, is the sum of the multipliers, less the amount by which each element's multipliers exceed p times its cost.
"""

import numpy as np
from scipy.sparse import csr_array

from orcp.compiled.kernels import Array
from orcp.compiled.vectors import FLOAT32X8, aligned
from orcp.forms.arrays import CoverArrays, Rows
from orcp.relaxations.cover_prices.ownership import densities, over_members
from orcp.relaxations.cover_prices.pdhg import PdhgVariables, iterate
from orcp.relaxations.saddle import Floats

WIDTH = FLOAT32X8.width
_WIDEST_BALANCE = 1e6  # beyond it, one side's steps would vanish in single precision


def price_blocks(cover: CoverArrays, prices: Floats) -> list["PriceBlock"]:
    incidence = cover.members.matrix(len(cover.cost))
    reach = incidence.T @ cover.weight
    densest = over_members(np.maximum, cover.members, densities(cover, reach))
    return [PriceBlock(cover, incidence, reach, densest, some) for some in prices.reshape(-1, WIDTH)]


class PriceBlock:
    def __init__(
        self, cover: CoverArrays, incidence: csr_array, reach: Floats, densest: Floats, prices: Floats
    ) -> None:
        """`reach` is the weight of each element's sets, and `densest` each set's most reach per cost of a member."""
        self.cover, self.incidence, self.prices = cover, incidence, prices
        cost, weight = cover.cost, cover.weight
        # Pock and Chambolle's steps, with each set's row scaled by its weight.
        self.primal = _variables(cover.sets_of, 1 / np.maximum(reach, 1), cost, np.ones(len(cost)), prices)
        self.dual = _variables(
            cover.members, weight / cover.members.sizes, np.ones(len(weight)), weight, np.ones(WIDTH)
        )
        # The first multipliers exceed no element's price.
        self.dual.value[:] = self.dual.anchor[:] = weight[:, None] * np.minimum(1, prices / densest[:, None])
        self.reflections = aligned(self.primal.value)
        self.balance = np.ones(WIDTH)
        self.multipliers = self.dual.value.copy()  # the best so far
        self.height = np.zeros(WIDTH)  # their bound
        self.ceiling = np.full(WIDTH, np.inf)  # the best value of the LP itself, which no height can pass
        self._keep_best()

    def improve(self, steps: int, stop: Array) -> None:
        self.primal.pace[0], self.dual.pace[0] = 1 / self.balance, -self.balance
        iterate(self.primal, self.dual, self.reflections, steps, stop)
        self._keep_best()
        self._restart()

    def _keep_best(self) -> None:
        cost, weight = self.cover.cost, self.cover.weight
        bought, multipliers = self.primal.value.astype(float), self.dual.value.astype(float)
        excess = np.maximum(self.incidence.T @ multipliers - np.outer(cost, self.prices), 0)
        height = multipliers.sum(axis=0) - excess.sum(axis=0)
        np.copyto(self.multipliers, self.dual.value, where=height > self.height)
        self.height = np.maximum(self.height, height)
        uncovered = weight @ np.maximum(1 - self.incidence @ bought, 0)
        self.ceiling = np.minimum(self.ceiling, self.prices * (cost @ bought) + uncovered)

    def _restart(self) -> None:
        """The side that has moved farther gets the longer steps. Each price finds its own balance."""
        primal, dual = _distance(self.primal), _distance(self.dual)
        ratio = np.divide(dual, primal, out=self.balance.copy(), where=(primal > 0) & (dual > 0))
        self.balance = np.sqrt(self.balance * ratio).clip(1 / _WIDEST_BALANCE, _WIDEST_BALANCE)
        for variables in self.primal, self.dual:
            variables.anchor[:] = variables.value


def _variables(neighbours: Rows, step: Floats, target: Floats, most: Floats, prices: Floats) -> PdhgVariables:
    pace, price = FLOAT32X8.zeros(1), np.array([prices], np.float32)
    value, anchor = FLOAT32X8.zeros(len(step)), FLOAT32X8.zeros(len(step))
    return PdhgVariables(
        neighbours,
        step.astype(np.float32),
        target.astype(np.float32),
        most.astype(np.float32),
        pace,
        price,
        value,
        anchor,
    )


def _distance(variables: PdhgVariables) -> Floats:
    """From the anchor, in the norm that the steps define."""
    lengths: Floats = np.sqrt((1 / variables.step) @ np.square(variables.value - variables.anchor, dtype=float))
    return lengths

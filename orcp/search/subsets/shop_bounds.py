"""Lower bounds on what the remaining jobs of a shop have to pay.

For fixed shares (`orcp.relaxations.shop_shares`) the bound is a quadratic form in the set of remaining
jobs, so a batch of states costs one matrix product. Several sets of shares are kept, and the best counts.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from orcp.forms.arrays import Array, VirtualMachines
from orcp.problems.clock import Clock
from orcp.relaxations.shop_shares import weight_shares
from orcp.search.subsets.effort import Effort

_SETS_OF_SHARES = 4  # each suits one stretch of the best order, and costs every state a matrix product


@dataclass(frozen=True)
class _Quadratic:
    shares: Array
    pairs: Array  # half the cheaper order's cost for each pair; the job's own cost on the diagonal
    rise: Array  # [k, j]: the extra cost of j before k


class ShopBounds:
    def __init__(self, machines: VirtualMachines, effort: Effort) -> None:
        self.machines, self.effort = machines, effort
        self.quadratics: list[_Quadratic] = []

    def _quadratic(self, shares: Array) -> _Quadratic:
        cost = self.machines.work @ shares.T
        cheaper = np.minimum(cost, cost.T)
        return _Quadratic(shares, (cheaper + np.diag(cost.diagonal())) / 2, (cost - cheaper).T.copy())

    def sharpen(self, width: int, order: Sequence[int], clock: Clock) -> None:
        rank = np.argsort(order)
        count = 1 if width < 50 else _SETS_OF_SHARES
        if len(self.quadratics) < count or width > 1000:
            prefixes = (rank < len(order) * part // count for part in range(count))
            iterations = min(300, 25 * width)
            shares = (weight_shares(self.machines, iterations, clock, done) for done in prefixes)
            self.quadratics = list(map(self._quadratic, shares))
            self.effort.on_bounds(count * iterations, self.machines.work.size + len(order) ** 2 / 4)

    def _value(self, quadratic: _Quadratic, left: Array, offset: Array) -> Array:
        value: Array = np.einsum("sj,sj->s", left @ quadratic.pairs + offset @ quadratic.shares.T, left)
        return value

    def cost_to_go(self, done: Array, offset: Array) -> Array:
        """`offset` is, for each state and virtual machine, the time from which its remaining work counts."""
        left = (~done).astype(float)
        best: Array = np.max([self._value(quadratic, left, offset) for quadratic in self.quadratics], axis=0)
        return best

    def with_each_next(self, done: Array, offset: Array) -> Array:
        left = (~done).astype(float)
        best = np.zeros(done.shape)
        for quadratic in self.quadratics:
            np.maximum(best, self._value(quadratic, left, offset)[:, None] + left @ quadratic.rise, out=best)
        return best

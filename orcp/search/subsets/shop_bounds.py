"""Lower bounds on what the remaining jobs of a shop have to pay.

For fixed shares (`orcp.relaxations.shop_shares`) the bound is a quadratic form in the set of remaining
jobs, so a batch of states costs one matrix product. Several sets of shares are kept, and the best counts.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from orcp.problems.clock import Clock
from orcp.relaxations.shop_shares import Lanes
from orcp.search.subsets.states import Array

_FORMS = 4


@dataclass(frozen=True)
class _Form:
    shares: Array
    pairs: Array  # half the cheaper order's cost for each pair; the job's own cost on the diagonal
    rise: Array  # [k, j]: the extra cost of j before k


class ShopBounds:
    def __init__(self, lanes: Lanes) -> None:
        self.lanes = lanes
        self.forms: list[_Form] = []

    def _form(self, shares: Array) -> _Form:
        cost = self.lanes.work @ shares.T
        cheaper = np.minimum(cost, cost.T)
        return _Form(shares, (cheaper + np.diag(cost.diagonal())) / 2, (cost - cheaper).T.copy())

    def sharpen(self, width: int, order: Sequence[int], clock: Clock) -> None:
        rank = np.argsort(order)
        count = 1 if width < 50 else _FORMS
        if len(self.forms) < count or width > 1000:
            prefixes = (rank < len(order) * part // count for part in range(count))
            self.forms = [self._form(self.lanes.shares(min(300, 25 * width), clock, done)) for done in prefixes]

    def _value(self, form: _Form, left: Array, offset: Array) -> Array:
        value: Array = np.einsum("sj,sj->s", left @ form.pairs + offset @ form.shares.T, left)
        return value

    def cost_to_go(self, done: Array, offset: Array) -> Array:
        """`offset` is, for each state and lane, the time from which the lane's remaining work counts."""
        left = (~done).astype(float)
        best: Array = np.max([self._value(form, left, offset) for form in self.forms], axis=0)
        return best

    def with_each_next(self, done: Array, offset: Array) -> Array:
        left = (~done).astype(float)
        best = np.zeros(done.shape)
        for form in self.forms:
            np.maximum(best, self._value(form, left, offset)[:, None] + left @ form.rise, out=best)
        return best

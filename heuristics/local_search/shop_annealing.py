"""Simulated annealing for large shops without release dates, on numpy.

A move between two positions changes no completion time outside them. So the order is cut into short
blocks, and one numpy pass tries a move in every block of several independent orders.
"""

from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from orcp.forms.shop import ShopForm
from orcp.forms.standing import Standing
from orcp.problems.clock import Clock

_Array = NDArray[Any]
_POSITIONS = 1600  # in all orders together
_HOT, _COLD = 0.8, 0.02  # in units of an average weight times an average duration
_BLOCKS = (4, 6, 9, 14, 20, 30)
_MOVES_A_CUT = 12
_ROUNDS_A_SELECTION = 200


def accepts(shop: ShopForm) -> bool:
    return not shop.has_releases and shop.size > 1 and shop.horizon < 2**31 and shop.ceiling < 2**52


def anneal(shop: ShopForm, standing: Standing, cooling: Iterable[float], seed: int, clock: Clock) -> None:
    """One round for each value of `cooling`, which rises from 0 to 1."""
    annealer = _Annealer(shop, seed)
    orders = np.tile(standing.plan, (max(1, _POSITIONS // shop.size), 1))
    for rounds, progress in enumerate(cooling, 1):
        if standing.closed:
            return
        clock.check()
        orders, values = annealer.round(orders, _HOT * (_COLD / _HOT) ** progress)
        if values.min() < standing.value:
            standing.offer(orders[values.argmin()].tolist())
        if rounds % _ROUNDS_A_SELECTION == 0:
            orders[values.argmax()] = orders[values.argmin()]


class _Annealer:
    def __init__(self, shop: ShopForm, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.padding = shop.size  # a job that takes no time, weighs nothing and never moves
        integers = np.int16 if shop.horizon < 2**15 else np.int32
        self.duration: _Array = np.array([*shop.duration, [0] * shop.machines], integers).T.copy()
        self.weight = np.array([*shop.weight, 0], float)
        self.unit = float(self.duration.mean() * self.weight.mean())

    def round(self, orders: _Array, temperature: float) -> tuple[_Array, _Array]:
        chains, size = orders.shape
        length = min(size, int(self.random.choice(_BLOCKS)))
        lead = int(self.random.integers(length))
        padded = np.pad(orders, ((0, 0), (lead, -(size + lead) % length)), constant_values=self.padding)
        blocks = padded.reshape(-1, length).T.copy()  # [position, block]
        loads = self.duration.take(blocks, axis=1).sum(axis=1).reshape(len(self.duration), chains, -1)
        before = (loads.cumsum(axis=2) - loads).reshape(len(self.duration), -1).astype(self.duration.dtype)
        cost = self._costs(blocks, before)
        slack = temperature * self.unit * self.random.standard_exponential((_MOVES_A_CUT, len(cost)))
        for source, allowed in zip(self._random_moves(blocks), slack):
            trial = blocks.take(source)
            found = self._costs(trial, before)
            taken = found <= cost + allowed
            np.copyto(blocks, trial, where=taken)
            np.copyto(cost, found, where=taken)
        return blocks.T.reshape(chains, -1)[:, lead : lead + size], cost.reshape(chains, -1).sum(axis=1)

    def _costs(self, blocks: _Array, before: _Array) -> _Array:
        load = self.duration.take(blocks, axis=1)
        load[:, 0] += before
        for position in range(1, len(blocks)):  # several times faster than cumsum along this axis
            load[:, position] += load[:, position - 1]
        costs: _Array = np.einsum("pb,pb->b", load.max(axis=0), self.weight.take(blocks))
        return costs

    def _random_moves(self, blocks: _Array) -> _Array:
        """For each move, where in `blocks` each entry comes from."""
        length, count = blocks.shape
        real = blocks != self.padding
        one, other = real.argmax(axis=0) + (self.random.random((2, _MOVES_A_CUT, count)) * real.sum(axis=0)).astype(int)
        kinds = self.random.integers(2, size=(_MOVES_A_CUT, count))
        sources: _Array = _moves(length)[kinds, one, other].transpose(0, 2, 1) * count + np.arange(count)
        return sources


@cache
def _moves(length: int) -> _Array:
    """The permutations that swap two positions, and those that move one to the other."""
    table = np.tile(np.arange(length), (2, length, length, 1))
    for one, other in np.ndindex(length, length):
        table[0, one, other, [one, other]] = other, one
        table[1, one, other] = np.insert(np.delete(np.arange(length), one), other, one)
    return table

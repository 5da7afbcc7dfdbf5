"""The prices at which bounds are drawn. A price is the Lagrangian multiplier of a budget on cost.

For a price p, no set S of elements leaves less uncovered than H(p) - p cost(S), where the coverage floor H(p) is the
least of p cost(S) + uncovered(S). So each price gives a line below the uncovered weight, which is best where an optimal
order covers p weight for each unit of cost.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from orcp.compiled.kernels import Array
from orcp.compiled.vectors import FLOAT32X16
from orcp.forms.arrays import CoverArrays

WIDTH = FLOAT32X16.width
_TOTAL = 2**22  # of the scaled weights, so that single precision adds their parts exactly


class Prices(NamedTuple):
    """In blocks of one price a lane, lowest first. All but `price` and `floor` are scaled, and rounded down."""

    price: Array  # [block, lane]
    floor: Array  # [block, lane]: H(p), where it is known
    priced_cost: Array  # [block, element, lane]: the price times the element's cost
    weight: Array
    scale: float


def prices_for(cover: CoverArrays, order: Sequence[int], blocks: int) -> Prices:
    scale = 2.0 ** math.floor(math.log2(_TOTAL / int(cover.weight.sum())))
    price = _chosen(_rates(cover, order), blocks, bool((cover.cost == 1).all())).reshape(-1, WIDTH)
    priced_cost = FLOAT32X16.zeros(len(price), len(cover.cost))
    priced_cost[:] = np.minimum(np.floor(price[:, None, :] * scale * cover.cost[:, None]), 2 * _TOTAL)
    return Prices(price, np.zeros(price.shape), priced_cost, np.floor(cover.weight * scale).astype(np.float32), scale)


def _gains_along(cover: CoverArrays, order: Sequence[int]) -> Array:
    """The weight that each place of the order covers."""
    first = np.minimum.reduceat(np.argsort(order)[cover.members.entry], cover.members.start[:-1].astype(int))
    return np.bincount(first, cover.weight, len(order))


def _rates(cover: CoverArrays, order: Sequence[int]) -> Array:
    rates = np.unique(_gains_along(cover, order) / cover.cost[order])
    positive: Array = rates[rates > 0]
    return positive


def _chosen(rates: Array, blocks: int, are_whole: bool) -> Array:
    """The rates of a good order: thinned out where they are closest, or filled in where they are farthest apart."""
    count = WIDTH * min(blocks, max(1, round(len(rates) / WIDTH)))
    above_all = 2 * rates[-1] + (WIDTH if are_whole else 0)
    prices = [0.0, *rates.tolist(), above_all]  # the two ends are only there to measure from
    while len(prices) - 2 > count:
        gaps = np.diff(np.sqrt(prices))
        del prices[1 + int((gaps[1:] * gaps[:-1]).argmin())]
    while len(prices) - 2 < count:
        is_open = np.diff(prices[:-1]) > (1 if are_whole else 0)
        room = np.diff(np.sqrt(prices[:-1])) * is_open
        place = int(room.argmax()) if room.any() else len(prices) - 2
        middle = (prices[place] + prices[place + 1]) / 2
        if are_whole:
            middle = math.floor(middle) if room.any() else prices[place] + 1
        prices.insert(place + 1, middle)
    return np.array(prices[1:-1])

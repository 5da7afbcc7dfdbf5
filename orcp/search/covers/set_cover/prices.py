"""The prices at which bounds are drawn. A price is a rate of covering: weight for each unit of cost.

For a price p, no set S of elements leaves less uncovered than H(p) - p cost(S), where H(p) is the least of
p cost(S) + uncovered(S). So each price gives a line below the uncovered weight, which is best where an optimal order
covers at that rate.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from orcp.compiled.kernels import Array
from orcp.search.covers.arrays import CoverArrays
from orcp.search.covers.lanes import WIDTH, rows

_TOTAL = 2**22  # of the scaled weights, so that single precision adds their parts exactly


class Prices(NamedTuple):
    """In blocks of one price a lane, lowest first. All but `price` and `floor` are scaled, and rounded down."""

    price: Array  # [block, lane]
    floor: Array  # [block, lane]: H(p), where it is known
    toll: Array  # [block, element, lane]: the price times the element's cost
    weight: Array
    scale: float


def prices_for(cover: CoverArrays, order: Sequence[int], blocks: int) -> Prices:
    scale = 2.0 ** math.floor(math.log2(_TOTAL / int(cover.weight.sum())))
    price = _chosen(_rates(cover, order), blocks, bool((cover.cost == 1).all())).reshape(-1, WIDTH)
    toll = rows(len(price), len(cover.cost))
    toll[:] = np.minimum(np.floor(price[:, None, :] * scale * cover.cost[:, None]), 2 * _TOTAL)
    return Prices(price, np.zeros(price.shape), toll, np.floor(cover.weight * scale).astype(np.float32), scale)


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
    prices = [0.0, *rates.tolist(), 2 * rates[-1] + WIDTH * are_whole]
    while len(prices) - 2 > count:
        roots = np.sqrt(prices)
        del prices[1 + int((np.diff(roots)[1:] * np.diff(roots)[:-1]).argmin())]
    while len(prices) - 2 < count:
        gaps = np.diff(prices)
        inside = np.diff(np.sqrt(prices[:-1])) * (gaps[:-1] > are_whole)
        place = int(inside.argmax()) if inside.any() else len(gaps) - 1
        middle = (prices[place] + prices[place + 1]) / 2
        prices.insert(place + 1, (math.floor(middle) if inside.any() else prices[place] + 1) if are_whole else middle)
    return np.array(prices[1:-1])

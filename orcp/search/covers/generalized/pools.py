"""For each size, the best coverage, and the *pool* of all sets of elements that come close to it."""

import math
import threading
from collections.abc import Generator, Sequence

import numpy as np

from orcp.compiled.kernels import Array, inner, kernel, random_below, random_state, random_unit, row
from orcp.compiled.running import Resources, in_threads
from orcp.forms.arrays import CoverArrays

_MOST_POOLED = 5000  # of one size: chains compare all pairs of pooled sets
_WIDEST_FIRST_MARGIN = 2  # mean weights: a poor incumbent would ask for full pools, which are slow to find
_SWAPS = 400  # for each element
_SWAP_SECONDS = 1e-8  # for each set of an element
ELEMENTS, SIZE, COVERED = range(3)  # the columns of a pool


class CoveragePools:
    """Thresholds only rise. So once the branching is done, each pool has every set that reaches its threshold."""

    def __init__(self, best: Array, margin: Array, room: int) -> None:
        self.room = max(1, min(room, _MOST_POOLED))
        self.best, self.margin = best.copy(), margin
        self.threshold = best - margin
        self.pool = [np.zeros((0, 3), np.int64) for _ in best]
        self._lock = threading.Lock()

    def add(self, found: Array) -> None:
        with self._lock:
            for size in np.unique(found[:, SIZE]):
                pool = np.vstack([self.pool[size], found[found[:, SIZE] == size]])
                self.best[size] = max(self.best[size], pool[:, COVERED].max())
                crowded = np.sort(pool[:, COVERED])[-self.room] + 1 if len(pool) > self.room else 0
                self.threshold[size] = max(self.threshold[size], self.best[size] - self.margin[size], crowded)
                self.pool[size] = pool[pool[:, COVERED] >= self.threshold[size]]

    def narrow(self, margin: Array) -> None:
        """Between slices. A better incumbent needs less of a margin."""
        self.margin = np.minimum(self.margin, margin)
        self.threshold = np.maximum(self.threshold, self.best - self.margin)
        self.pool = [pool[pool[:, COVERED] >= least] for pool, least in zip(self.pool, self.threshold)]


def margins(cover: CoverArrays, best: Array, value: int, extra: int) -> Array:
    """An order's layers fall short of the best by `slack` in all. Pools at the ends are small, and so can be deeper.

    A margin of -1 asks only for the best coverage.
    """
    size, total = len(cover.cost), int(cover.weight.sum())
    slack, typical = value - int((total - best).sum()), cover.weight.mean()
    even = min(2 * slack / size, _WIDEST_FIRST_MARGIN * typical * 2**extra)
    outer = np.linspace(-1, 1, size + 1) ** 2
    margin = np.floor(even + typical * (3 * outer - 1 + extra) + 0.5).astype(np.int64)
    within_reason: Array = np.minimum(margin, total - best - 1).clip(min=-1)
    return within_reason


def annealed_profile(cover: CoverArrays, order: Sequence[int], resources: Resources) -> Generator[float, None, Array]:
    """Returns a good coverage for each size, from that beginning of the order on. Yields as an engine does."""

    def annealed(size: int) -> int:
        resources.clock.check()
        state = np.array(order), cover.need.copy(), random_state(resources.seed + size)
        return _swapped(cover, size, _SWAPS * len(order), float(cover.weight.mean()), *state)

    best, sizes = [0], range(1, len(order))
    for first in range(0, len(sizes), resources.threads):
        batch = sizes[first : first + resources.threads]
        best += in_threads(annealed, batch, resources.threads)
        yield len(batch) * _SWAPS * len(cover.members.entry) * _SWAP_SECONDS
    return np.array([*best, cover.weight.sum()])


@kernel
def _swapped(cover: CoverArrays, size: int, swaps: int, hot: float, order: Array, lack: Array, random: Array) -> int:
    covered = 0
    for element in order[:size]:
        covered += _change(cover, lack, element, 1)
    best = covered
    for swap in range(swaps):
        inside, outside = random_below(random, size), size + random_below(random, len(order) - size)
        change = _change(cover, lack, order[inside], -1) + _change(cover, lack, order[outside], 1)
        if change >= 0 or random_unit(random) < math.exp(change / (hot * (1 - 0.8 * swap / swaps))):
            order[inside], order[outside] = order[outside], order[inside]
            covered += change
            best = max(best, covered)
        else:
            _change(cover, lack, order[inside], 1)
            _change(cover, lack, order[outside], -1)
    return best


@inner
def _change(cover: CoverArrays, lack: Array, element: int, sign: int) -> int:
    """Takes the element or gives it up, and returns the change in covered weight."""
    change = 0
    for group in row(cover.sets_of, element):
        change += cover.weight[group] * (lack[group] == (sign > 0))
        lack[group] -= sign
    return sign * change

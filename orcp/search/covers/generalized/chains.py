"""Chains of pooled sets. They bound every order, since an order's beginnings form a chain.

A layer leaves at least its *ceiling* uncovered, which is what a set just below the threshold would leave, unless it
is in the pool. Then it *saves* the difference. So an order costs at least the ceilings less the best chain's savings.
"""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from orcp.compiled.kernels import Array, inner, kernel
from orcp.compiled.running import Resources, in_threads
from orcp.search.covers.generalized.pools import COVERED, ELEMENTS, SIZE, CoveragePools

_AT_ONCE = 32  # comparisons without a branch
_COMPARISONS = 10**8  # at most, for one thread between two looks at the clock
_COMPARISON_SECONDS = 2e-10


@dataclass(frozen=True)
class PooledChains:
    """Only the pooled sets that lie on a chain below the value to beat. No better order passes through the others."""

    ceiling: Array  # for each size
    bound: int
    elements: Array
    size: Array
    upward: Array  # the best savings of a chain from each set through its supersets
    downward: Array


def pooled_chains(pools: CoveragePools, value: int, resources: Resources) -> Generator[float, None, PooledChains]:
    """Yields as an engine does."""
    total, pooled = pools.best[-1], np.vstack(pools.pool)
    ceiling = np.r_[total, total - pools.threshold[1:-1] + 1, 0]
    elements, size = pooled[:, ELEMENTS], pooled[:, SIZE]
    saving = pooled[:, COVERED] - pools.threshold[size] + 1
    upward = yield from _savings(elements, size, saving, resources)
    downward = yield from _savings(~elements, -size, saving, resources)
    kept = ceiling.sum() - (upward + downward - saving) < value
    bound = min(value, int(ceiling.sum() - upward.max(initial=0)))
    return PooledChains(ceiling, bound, elements[kept], size[kept], upward[kept], downward[kept])


def _savings(elements: Array, size: Array, saving: Array, resources: Resources) -> Generator[float, None, Array]:
    """Dynamic programming, from the largest sets down: each set continues with its best superset."""
    chained = saving.copy()
    for layer in np.unique(size)[::-1]:
        later, own = np.flatnonzero(size > layer), np.flatnonzero(size == layer)
        later = later[np.argsort(-chained[later], kind="stable")]
        places = _first_supersets(elements[own], elements[later], resources)
        chained[own] += np.r_[chained[later], 0][places]
        yield int(places.sum()) * _COMPARISON_SECONDS
    return chained


def _first_supersets(sets: Array, supersets: Array, resources: Resources) -> Array:
    """The place of each set's first superset, or the place after the last."""
    padded = np.r_[supersets, np.full(_AT_ONCE, -1)]  # with sets that hold everything

    def scanned(part: Array) -> Array:
        resources.clock.check()
        places = np.zeros(len(part), np.int64)
        _scan(part, padded, places)
        return places

    parts = np.array_split(sets, 1 + len(sets) * len(supersets) // _COMPARISONS)
    return np.concatenate(in_threads(scanned, parts, min(len(parts), resources.threads)))


@kernel
def _scan(sets: Array, supersets: Array, places: Array) -> None:
    for number, elements in enumerate(sets):
        place = np.uint64(0)
        while not _any_holds(supersets, place, elements):
            place += np.uint64(_AT_ONCE)
        while elements & ~supersets[place]:
            place += np.uint64(1)
        places[number] = place


@inner
def _any_holds(supersets: Array, first: np.uint64, elements: int) -> bool:
    holders = 0
    for offset in range(_AT_ONCE):
        holders += (elements & ~supersets[first + np.uint64(offset)]) == 0
    return holders > 0

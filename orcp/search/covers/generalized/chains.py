"""Chains of pooled sets. They bound every order, since an order's beginnings form a chain.

A layer leaves at least its *ceiling* uncovered, which is what a set just below the threshold would leave, unless it
is in the pool. Then it *saves* the difference. So an order costs at least the ceilings less the best chain's savings.
"""

from dataclasses import dataclass

import numpy as np

from orcp.compiled.kernels import Array, inner, kernel
from orcp.compiled.running import Resources, in_threads
from orcp.search.covers.generalized.pools import COVERED, ELEMENTS, SIZE, Pools

_AT_ONCE = 32  # comparisons without a branch
_COMPARISONS = 10**8  # between two looks at the clock


@dataclass(frozen=True)
class Chains:
    """Only the pooled sets that lie on a chain below the value to beat. No better order passes through the others."""

    ceiling: Array  # for each size
    bound: int
    elements: Array
    size: Array
    upward: Array  # the best savings of a chain from each set through its supersets
    downward: Array

    @staticmethod
    def of(pools: Pools, value: int, resources: Resources) -> "Chains":
        total, pooled = pools.best[-1], np.vstack(pools.pool)
        ceiling = np.r_[total, total - pools.threshold[1:-1] + 1, 0]
        elements, size = pooled[:, ELEMENTS], pooled[:, SIZE]
        saving = pooled[:, COVERED] - pools.threshold[size] + 1
        directions = (elements, size), (~elements, -size)
        upward, downward = in_threads(
            lambda sets: _savings(*sets, saving, resources), directions, min(2, resources.threads)
        )
        kept = ceiling.sum() - (upward + downward - saving) < value
        bound = min(value, int(ceiling.sum() - upward.max(initial=0)))
        return Chains(ceiling, bound, elements[kept], size[kept], upward[kept], downward[kept])


def _savings(elements: Array, size: Array, saving: Array, resources: Resources) -> Array:
    chained = saving.copy()
    for layer in np.unique(size)[::-1]:
        later, own = np.flatnonzero(size > layer), np.flatnonzero(size == layer)
        later = later[np.argsort(-chained[later], kind="stable")]
        supersets, savings = np.r_[elements[later], np.full(_AT_ONCE, -1)], np.r_[chained[later], 0]
        for part in np.array_split(own, 1 + len(own) * len(later) // _COMPARISONS):
            resources.clock.check()
            first = elements[part]
            _first_supersets(first, supersets)
            chained[part] += savings[first]
    return chained


@kernel
def _first_supersets(sets: Array, supersets: Array) -> None:
    """Replaces each set by the place of its first superset. The last ones hold everything."""
    for number, elements in enumerate(sets):
        place = np.uint64(0)
        while not _any_holds(supersets, place, elements):
            place += np.uint64(_AT_ONCE)
        while elements & ~supersets[place]:
            place += np.uint64(1)
        sets[number] = place


@inner
def _any_holds(supersets: Array, first: np.uint64, elements: int) -> bool:
    holders = 0
    for offset in range(_AT_ONCE):
        holders += elements & ~supersets[first + np.uint64(offset)] == 0
    return holders > 0

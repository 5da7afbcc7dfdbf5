"""The coverage floor: for each k, the least weight that any k elements leave uncovered, by trying every subset.

The LP is weak when sets need several elements, and this is not. The elements are split into two halves,
so that all their combinations are priced by matrix products.
"""

import numpy as np

from orcp.forms.cover import CoverForm
from orcp.problems.clock import Clock
from orcp.search.subsets.states import Array

_MOST_ELEMENTS = 27  # beyond this the compiled engine is quicker, loading included


def pays_off(cover: CoverForm, width: int) -> bool:
    """Whether it costs about as much as a pass of this width, and is exact in single precision."""
    affordable = cover.size <= _MOST_ELEMENTS and 2**cover.size * len(cover.members) <= width * 2**26
    return affordable and cover.has_unit_costs and sum(cover.weight) < 2**23


def steps(cover: CoverForm) -> float:
    """A matrix product does some hundred multiplications in the time of one step of the search."""
    return float(2**cover.size * sum(cover.need)) / 500


def least_uncovered(cover: CoverForm, holds: Array, clock: Clock) -> Array:
    half = cover.size // 2
    (front, front_sizes), (back, back_sizes) = _counts(holds[:, :half]), _counts(holds[:, half:])
    # A set is covered if the back supplies exactly b of its need and the front the rest, for some b.
    left, right = [], []
    for group, (need, weight) in enumerate(zip(cover.need, cover.weight)):
        for supplied in range(max(0, need - int(front[:, group].max())), min(need, int(back[:, group].max())) + 1):
            left.append((front[:, group] >= need - supplied) * np.float32(weight))
            right.append(np.minimum(back[:, group], need) == supplied)
    lefts, rights = np.array(left, np.float32).T, np.array(right, np.float32)
    firsts = np.flatnonzero(np.diff(back_sizes, prepend=-1))
    best = np.zeros(cover.size + 1)
    for size in range(half + 1):
        rows = lefts[front_sizes == size]
        for first in range(0, len(rows), 128):
            clock.check()
            covered = np.maximum.reduceat((rows[first : first + 128] @ rights).max(axis=0), firsts)
            np.maximum(best[size : size + len(covered)], covered, out=best[size : size + len(covered)])
    uncovered: Array = sum(cover.weight) - best
    return uncovered


def _counts(holds: Array) -> tuple[Array, Array]:
    """For every subset of these elements, small ones first: its members in each set, and its size."""
    masks = np.arange(2 ** holds.shape[1])
    masks = masks[np.argsort(np.bitwise_count(masks), kind="stable")]
    chosen = (masks[:, None] >> np.arange(holds.shape[1]) & 1).astype(np.float32)
    return (chosen @ holds.T).astype(np.int8), np.bitwise_count(masks).astype(int)

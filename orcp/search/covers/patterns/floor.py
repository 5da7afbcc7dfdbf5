"""The coverage floor by pattern: for each pattern and bucket, the least weight that a beginning leaves uncovered.

A beginning is a set that is closed under precedence. It counts for its own bucket and all later ones. The floor starts
at any *caps* that do not rise with the bucket, and a branch and bound lowers it to every beginning below them.

The first six elements are never branched on: their 64 subsets are the lanes of a vector. The other tracked elements
are decided next, and choose a *block* of the table. The pooled ones follow, by falling cost. An undecided element
counts as taken and as free, so no beginning below a node leaves less uncovered or lies in an earlier bucket. A lane in
which that does not beat the floor is dropped, and so is one that takes an element without an ancestor.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from orcp.compiled import branches
from orcp.compiled.branches import DEPTH, RETURNING, Branch
from orcp.compiled.intrinsics import bit_count
from orcp.compiled.kernels import Array, inner, kernel, row, zeros
from orcp.compiled.vectors import Vector, Vectors, below, only, store
from orcp.forms.arrays import CoverArrays, Rows
from orcp.search.covers.patterns.abstraction import Abstraction
from orcp.search.covers.scope import LANE_ELEMENTS

LANES = 2**LANE_ELEMENTS
_load, _splat = (_VECTORS := Vectors(np.int32, LANES)).load, _VECTORS.splat
_IN_LANES = LANES - 1  # as a mask of elements


class _Model(NamedTuple):
    cost: Array  # 0 for a tracked element
    weight: Array
    sets_of: Rows
    members: Array  # of each set, as a mask, without those in the lanes
    barely_covered: Array  # [set, how many of those members are taken]: the lanes in which it has exactly its need
    ancestors: Array
    descendants: Array
    lanes_if_taken: Array  # for each element, the lanes that hold all its ancestors among the first six
    lanes_if_left: Array  # and those that hold none of its descendants
    tracked: int
    buckets: int
    shift: int


class _Frames(NamedTuple):
    """At depth d the elements below 6 + d are decided."""

    uncovered: Array  # [depth, lane]
    lanes: Array  # that are not dropped
    taken: Array  # a mask, with the undecided elements
    spent: Array  # on pooled elements
    pending: Array  # whether the next element is still to be left out


class _NoPath(NamedTuple):
    pass


def caps(abstraction: Abstraction, plan: Sequence[int], margin: float) -> Array:
    """[block, bucket, lane]: what `plan` leaves uncovered at that time, plus this part of the total weight."""
    cover, order = abstraction.cover, [abstraction.number[element] for element in plan]
    ends, total = np.cumsum([cover.cost[element] for element in order]), sum(cover.weight)
    covered = np.r_[0, np.bincount(cover.covering_positions(order), cover.weight, cover.size).cumsum()]
    curve = np.ceil(np.minimum(total - covered + margin * total, total)).astype(np.int32)
    pattern_cost = np.zeros(1, np.int64)
    for cost in cover.cost[: abstraction.tracked]:
        pattern_cost = np.r_[pattern_cost, pattern_cost + cost]
    table = _VECTORS.zeros(len(pattern_cost) // LANES, abstraction.buckets)
    _read_off(curve, ends, pattern_cost, 1 << abstraction.shift, table)
    return table


@kernel
def _read_off(curve: Array, ends: Array, pattern_cost: Array, width: int, table: Array) -> None:
    for pattern in range(len(pattern_cost)):
        placed = 0
        for bucket in range(table.shape[1]):
            while placed < len(ends) and ends[placed] <= pattern_cost[pattern] + bucket * width:
                placed += 1
            table[pattern // LANES, bucket, pattern % LANES] = curve[placed]


class FloorBranch(Branch):
    """Lowers `floor` in place, which is a true floor only once all branches are done."""

    def __init__(self, abstraction: Abstraction, floor: Array) -> None:
        super().__init__()
        self.model, self.frames = _prepared(abstraction)
        self.path, self.floor = _NoPath(), floor

    def advance(self, worker: int) -> None:
        _search(self.model, self.frames, self.cursor, self.floor, branches.SLICE)

    def split(self) -> Self | None:
        """Never within a block: two threads that wrote to one could undo each other's entries."""
        above_blocks = min(self.cursor[DEPTH], self.model.tracked - LANE_ELEMENTS)
        return super().split() if self.frames.pending[:above_blocks].any() else None


def _prepared(abstraction: Abstraction) -> tuple[_Model, _Frames]:
    cover, size, ancestors = CoverArrays.of(abstraction.cover), abstraction.cover.size, abstraction.ancestors
    elements, lanes = np.arange(size), np.arange(LANES)
    members = np.array([sum(1 << element for element in group) for group in abstraction.cover.members], np.int64)
    descendants = (ancestors >> elements[:, None] & 1) @ (1 << elements)
    lacking = cover.need[:, None] - np.bitwise_count(members[:, None] & lanes)
    members &= ~_IN_LANES
    outside = np.bitwise_count(members)
    has_ancestors = ancestors[:, None] & _IN_LANES & ~lanes == 0
    model = _Model(
        cost=cover.cost * (elements >= abstraction.tracked),
        weight=cover.weight,
        sets_of=cover.sets_of,
        members=members,
        barely_covered=np.stack([_as_bits(lacking == taken) for taken in range(outside.max() + 1)], 1),
        ancestors=ancestors & ~_IN_LANES,
        descendants=descendants & ~_IN_LANES,
        lanes_if_taken=_as_bits(has_ancestors),
        lanes_if_left=_as_bits(descendants[:, None] & lanes == 0),
        tracked=abstraction.tracked,
        buckets=abstraction.buckets,
        shift=abstraction.shift,
    )
    depths = size - LANE_ELEMENTS + 1
    frames = _Frames(_VECTORS.zeros(depths), **zeros("lanes taken spent pending", depths))
    frames.uncovered[0] = cover.weight @ (lacking > outside[:, None])
    frames.lanes[0] = _as_bits((has_ancestors | (lanes >> elements[:, None] & 1 == 0)).all(axis=0))
    frames.taken[0] = 2**size - 1
    return model, frames


def _as_bits(flags: Array) -> Array:
    """The last axis has a flag for each lane."""
    bits: Array = np.packbits(flags, axis=-1, bitorder="little").view("<i8")[..., 0]
    return bits


@kernel
def _search(model: _Model, frames: _Frames, cursor: Array, floor: Array, steps: int) -> None:
    depth, is_returning = cursor[DEPTH], cursor[RETURNING] != 0
    while depth >= 0 and steps > 0:
        steps -= 2
        element = LANE_ELEMENTS + depth
        if is_returning and not frames.pending[depth]:
            depth -= 1
            continue
        uncovered, lanes = _load(frames.uncovered, depth), frames.lanes[depth]
        taken, spent = frames.taken[depth], frames.spent[depth]
        frames.pending[depth] = not is_returning
        if is_returning:
            lanes &= 0 if model.descendants[element] & taken & ((1 << element) - 1) else model.lanes_if_left[element]
            if lanes:
                uncovered = _without(model, element, taken, uncovered)
                steps -= len(row(model.sets_of, element))
            taken ^= 1 << element
        else:
            lanes &= 0 if model.ancestors[element] & ~taken else model.lanes_if_taken[element]
            spent += model.cost[element]
        first = ((taken & ((1 << model.tracked) - 1)) >> LANE_ELEMENTS) * model.buckets
        if element + 1 >= model.tracked:
            lanes &= below(uncovered, _load(floor, first + (spent >> model.shift)))
        is_returning = lanes == 0 or element + 1 == len(model.cost)
        if is_returning:
            _lower(floor, first + (spent >> model.shift), first + model.buckets, lanes, uncovered)
        else:
            depth += 1
            store(frames.uncovered, depth, uncovered)
            frames.lanes[depth], frames.taken[depth], frames.spent[depth] = lanes, taken, spent
    cursor[DEPTH], cursor[RETURNING] = depth, is_returning


@inner
def _without(model: _Model, element: int, taken: int, uncovered: Vector) -> Vector:
    for group in row(model.sets_of, element):
        lanes = model.barely_covered[group, bit_count(model.members[group] & taken)]
        uncovered += only(lanes, _splat(model.weight[group]))
    return uncovered


@inner
def _lower(floor: Array, at: int, end: int, lanes: int, uncovered: Vector) -> None:
    """From this bucket on, so that the floor never rises with the bucket."""
    while lanes and at < end:
        known = _load(floor, at)
        lanes &= below(uncovered, known)
        store(floor, at, known - only(lanes, known - uncovered))
        at += 1

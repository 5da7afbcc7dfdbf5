"""The *coverage profile*: for each k, every set of k elements that covers at least a threshold.

Branch and bound finds them: an element is taken or left out, and each lane bounds one k.
"""

import numpy as np

from orcp.compiled import branches
from orcp.compiled.branches import DEPTH, RETURNING, Branch
from orcp.compiled.intrinsics import bit_count
from orcp.compiled.kernels import Array, inner, kernel, unsigned, zeros
from orcp.compiled.vectors import FLOAT32X16, Vector, at_least, larger, only, smaller, store, total
from orcp.forms.arrays import CoverArrays
from orcp.search.covers.generalized.pools import COVERED, ELEMENTS, SIZE, CoveragePools
from orcp.search.covers.generalized.relaxation import (
    ProfileFrames,
    ProfileScratch,
    ScaledWeights,
    improved_bound,
    reshape_multipliers,
    set_steps,
)

load = FLOAT32X16.load

_STEPS, _STEPS_AT_THE_ROOT = 4, 300
_ROOM = 2000  # for the sets that one slice finds
_SIZES, _THRESHOLDS = range(2)  # the rows of a goal
_LEAVE, _TAKE = range(2)  # the two branches, as the number of elements that they add


class ProfileBranch(Branch):
    """For up to sixteen sizes. Frame 0 only holds the whole cover, for the root to be copied from."""

    def __init__(self, cover: CoverArrays, sizes: range, pools: CoveragePools) -> None:
        super().__init__()
        self.weights, self.sizes, self.pools = ScaledWeights.of(cover), sizes, pools
        size, sets, memberships = len(cover.cost), len(cover.need), len(cover.members.entry)
        depth = size + 2
        self.frames = frames = ProfileFrames(
            pending=np.zeros(depth, bool),
            **zeros("chosen lanes free taken size covered scaled_covered sets", depth),
            **zeros("group lack end", depth, sets, dtype=np.uint32),
            member=np.zeros((depth, memberships), np.uint8),
            **zeros("alone exactly_alone", depth, size),
            bound=FLOAT32X16.zeros(depth, 2),
            price=FLOAT32X16.zeros(depth, 1),
            x=FLOAT32X16.zeros(depth, size),
            z=FLOAT32X16.zeros(depth, sets),
            for_all=FLOAT32X16.zeros(depth, sets),
            for_each=FLOAT32X16.zeros(depth, memberships),
        )
        self.path = ProfileScratch.of(size, _ROOM)
        # The root is the second branch of frame 0, which leaves out no element.
        self.cursor[RETURNING] = frames.pending[0] = True
        frames.chosen[0] = -1
        frames.lanes[0] = 2 ** len(sizes) - 1
        frames.free[0], frames.sets[0] = np.uint64(2**size - 1).astype(np.int64), sets
        frames.group[0], frames.lack[0] = range(sets), cover.need
        frames.end[0], frames.member[0] = cover.members.start[1:], cover.members.entry
        frames.bound[0], frames.price[0] = np.inf, 2 * self.weights.typical
        frames.x[0] = frames.z[0] = np.resize(sizes, FLOAT32X16.width) / size

    @staticmethod
    def bytes(cover: CoverArrays) -> int:
        return (
            (len(cover.cost) + 2)
            * (2 * len(cover.need) + len(cover.members.entry) + len(cover.cost))
            * 5
            * FLOAT32X16.width
        )

    def advance(self, worker: int) -> None:
        goal = FLOAT32X16.zeros(2)
        goal[_SIZES] = np.resize(self.sizes, FLOAT32X16.width)
        goal[_THRESHOLDS] = np.floor(self.pools.threshold[goal[_SIZES].astype(int)] * self.weights.scale)
        found = _search(self.weights, self.frames, self.path, self.cursor, goal, branches.SLICE)
        self.pools.add(self.path.found[:found])


@kernel
def _search(
    weights: ScaledWeights, frames: ProfileFrames, scratch: ProfileScratch, cursor: Array, goal: Array, steps: int
) -> int:
    depth, returning, found = cursor[DEPTH], cursor[RETURNING], 0
    while depth >= 0 and steps > 0 and found < len(scratch.found):
        if returning:
            goes_on = frames.pending[depth]
        elif frames.free[depth]:
            steps -= _STEPS * (len(scratch.free) + 12 * frames.sets[depth])
            goes_on = _examine(weights, frames, scratch, depth, goal)
        else:
            scratch.found[found, ELEMENTS] = frames.taken[depth]
            scratch.found[found, SIZE] = frames.size[depth]
            scratch.found[found, COVERED] = frames.covered[depth]
            found += 1
            goes_on = False
        if not goes_on:
            depth, returning = depth - 1, 1
            continue
        take = _LEAVE if returning else _TAKE
        frames.pending[depth] = take == _TAKE
        # A size stays in question if its bound reaches its threshold, and enough elements are left to make it up.
        count, left = frames.size[depth] + take, bit_count(frames.free[depth]) - (depth > 0)
        lanes = frames.lanes[depth] & at_least(load(frames.bound[depth], take), load(goal, _THRESHOLDS))
        lanes &= at_least(load(goal, _SIZES), count) & at_least(count + left, load(goal, _SIZES))
        returning = int(lanes == 0)
        if lanes:
            frames.lanes[depth + 1] = lanes
            _decide(weights, frames, depth, take)
            depth += 1
    cursor[DEPTH], cursor[RETURNING] = depth, returning
    return found


@inner
def _examine(weights: ScaledWeights, frames: ProfileFrames, scratch: ProfileScratch, depth: int, goal: Array) -> bool:
    """Whether any size is still in question. If so, chooses an element and bounds both of its branches."""
    free, threshold = set_steps(weights, frames, scratch, depth), load(goal, _THRESHOLDS)
    wanted = load(goal, _SIZES) - frames.size[depth]
    bound = threshold  # only to give it a type
    for step in range(_STEPS if depth > 1 else _STEPS_AT_THE_ROOT):
        bound = improved_bound(weights, frames, scratch, depth, free, wanted, step > 0)
        frames.lanes[depth] &= at_least(bound, threshold)
        if not frames.lanes[depth]:
            return False
    element = frames.chosen[depth] = _branching_element(frames, scratch, depth, free, bound - threshold)
    surplus = load(scratch.load, element) - load(frames.price[depth], 0)
    store(frames.bound[depth], _LEAVE, bound - larger(surplus, 0.0))
    store(frames.bound[depth], _TAKE, bound + smaller(surplus, 0.0))
    return True


@inner
def _branching_element(frames: ProfileFrames, scratch: ProfileScratch, depth: int, free: int, slack: Vector) -> int:
    """One that has only one branch left; or else one that is in many sets, and that the LP is unsure of."""
    lanes, chosen, highest = frames.lanes[depth], 0, -1.0
    for element in scratch.free[:free]:
        x, surplus = load(frames.x[depth], element), load(scratch.load, element) - load(frames.price[depth], 0)
        score = (1.0 + scratch.interest[element]) * total(only(lanes, (x * (1.0 - x) + 0.1) * slack))
        may_leave, may_take = lanes & at_least(slack, surplus), lanes & at_least(slack + surplus, 0.0)
        if not (may_leave and may_take):
            score = 1e30 * (1 + scratch.interest[element])
        if score > highest:
            chosen, highest = element, score
    return chosen


@inner
def _decide(weights: ScaledWeights, frames: ProfileFrames, depth: int, take: int) -> None:
    """Fills in the next frame, with the chosen element taken or left out."""
    element, child = frames.chosen[depth], depth + 1
    bit = (1 << element) if depth else 0
    frames.free[child] = frames.free[depth] ^ bit
    frames.taken[child] = frames.taken[depth] | (bit if take else 0)
    frames.size[child] = frames.size[depth] + take
    frames.covered[child] = frames.covered[depth] + (frames.exactly_alone[depth, element] if take else 0)
    frames.scaled_covered[child] = frames.scaled_covered[depth] + (frames.alone[depth, element] if take else 0)
    store(frames.price[child], 0, load(frames.price[depth], 0))
    for other in range(frames.alone.shape[1]):
        frames.alone[child, other] = frames.alone[depth, other]
        frames.exactly_alone[child, other] = frames.exactly_alone[depth, other]
        store(frames.x[child], other, load(frames.x[depth], other))
    frames.sets[child] = 0
    read = written = unsigned(0)
    for group in range(frames.sets[depth]):
        written = _carry_over(weights, frames, depth, group, read, written, take)
        read = frames.end[depth, group]


@inner
def _carry_over(
    weights: ScaledWeights, frames: ProfileFrames, depth: int, group: int, read: int, first: int, take: int
) -> int:
    """Copies one set into the next frame if it is still undecided. Returns where the members there end."""
    child = depth + 1
    end, old_end = first, frames.end[depth, group]
    for index in range(read, old_end):
        frames.member[child, end] = frames.member[depth, index]
        store(frames.for_each[child], end, load(frames.for_each[depth], index))
        end += unsigned(frames.member[depth, index] != frames.chosen[depth])
    number, kept = frames.group[depth, group], frames.sets[child]
    old_lack = np.int64(frames.lack[depth, group])
    size, old_size = np.int64(end - first), np.int64(old_end - read)
    lack = old_lack - take * (old_size - size)
    if not lack:
        frames.covered[child] += weights.weight[number]
        frames.scaled_covered[child] += int(weights.scaled[number])
    elif lack == size == 1:
        frames.alone[child, frames.member[child, first]] += int(weights.scaled[number])
        frames.exactly_alone[child, frames.member[child, first]] += weights.weight[number]
    if not lack or lack > size or size == 1:
        return first
    frames.group[child, kept], frames.lack[child, kept], frames.end[child, kept] = number, lack, end
    frames.sets[child] += 1
    for_all = load(frames.for_all[depth], group)
    store(frames.z[child], kept, load(frames.z[depth], group))
    store(frames.for_all[child], kept, for_all)
    if (lack == 1 and old_lack > 1) or (lack == size and old_lack < old_size):
        for index in range(read, old_end):
            for_all += load(frames.for_each[depth], index)
        reshape_multipliers(frames, child, kept, first, end, weights.scaled[number], for_all)
    return end

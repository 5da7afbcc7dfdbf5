"""The arrays of the ordering search."""

from typing import NamedTuple

import numpy as np

from orcp.compiled.kernels import Array, zeros
from orcp.compiled.vectors import FLOAT32X16
from orcp.forms.arrays import CoverArrays

MOST_LEVELS = 24  # each costs a pass over the elements, and the rest share the last one's cap
SLOPE, HEIGHT = range(2)  # the rows of `lines`


class SetCoverFrames(NamedTuple):
    """A row for each number of placed elements."""

    pending: Array
    chosen: Array
    paid: Array
    elapsed: Array
    waiting: Array  # the uncovered weight
    forward_saving: Array  # of each element
    wins_tie: Array
    backward_saving: Array  # of the element at each earlier place
    is_bounded: Array  # whether the rest of the row is filled in
    open_count: Array
    open_sets: Array
    multiplier: Array  # [depth, block, set, lane]
    x: Array  # [depth, block, element, lane]: the LP's solution

    @staticmethod
    def at_the_root(cover: CoverArrays, blocks: int) -> "SetCoverFrames":
        size, sets = len(cover.cost), len(cover.need)
        depth = min(size, sets) + 1
        frames = SetCoverFrames(
            **zeros("pending is_bounded", depth, dtype=bool),
            **zeros("chosen paid elapsed waiting open_count", depth),
            **zeros("forward_saving backward_saving", depth, size),
            wins_tie=np.zeros((depth, size), bool),
            open_sets=np.zeros((depth, sets), np.uint32),
            multiplier=FLOAT32X16.zeros(depth, blocks, sets),
            x=FLOAT32X16.zeros(depth, blocks, size),
        )
        frames.waiting[0] = cover.weight.sum()
        frames.open_count[0], frames.open_sets[0] = sets, range(sets)
        return frames

    @staticmethod
    def bytes(cover: CoverArrays, blocks: int) -> int:
        size, sets = len(cover.cost), len(cover.need)
        return (min(size, sets) + 1) * (size + sets) * (4 * FLOAT32X16.width * blocks + 17)


class SetCoverPath(NamedTuple):
    """What the placed elements leave, and room to work in."""

    covered: Array  # a bit for each set
    holders: Array  # how many placed elements each set has
    holder: Array  # their numbers, combined by exclusive or: the element itself if there is only one
    gain: Array  # the uncovered weight that each element holds
    loss: Array  # the weight that each placed element alone covers
    best_order: Array
    cap: Array  # no element will cover more than this, when its turn comes
    level: Array  # how many distinct higher densities the caps have
    queue: Array  # the elements with any gain, those with the highest caps first
    untouched: Array  # the gain that no capped element can take away
    is_touched: Array
    lines: Array
    curve: Array  # the highest line at each whole time
    load: Array  # the multipliers of an element's sets, added up
    ahead: Array  # x, extrapolated
    limit: Array  # on x
    heights: Array

    @staticmethod
    def at_the_root(cover: CoverArrays, blocks: int) -> "SetCoverPath":
        size, sets = len(cover.cost), len(cover.need)
        gain = np.zeros(size, np.int64)
        np.add.at(gain, cover.members.entry, np.repeat(cover.weight, cover.members.sizes))
        return SetCoverPath(
            covered=np.zeros(sets // 64 + 1, np.int64),
            gain=gain,
            **zeros("holders holder", sets),
            **zeros("loss best_order cap level untouched", size),
            queue=np.zeros(size, np.uint32),
            is_touched=np.zeros(sets, bool),
            lines=np.zeros((2, MOST_LEVELS + size + blocks * FLOAT32X16.width)),
            curve=np.zeros(size + 1),
            load=FLOAT32X16.zeros(size),
            ahead=FLOAT32X16.zeros(size),
            limit=FLOAT32X16.zeros(size),
            heights=FLOAT32X16.zeros(1),
        )

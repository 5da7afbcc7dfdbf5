"""The arrays of the ordering search."""

from typing import NamedTuple

import numpy as np

from orcp.compiled.kernels import Array
from orcp.search.covers.arrays import CoverArrays, zeros
from orcp.search.covers.lanes import WIDTH, rows

MOST_LEVELS = 24
SLOPE, HEIGHT = range(2)


class Frames(NamedTuple):
    """A row for each number of placed elements."""

    pending: Array
    chosen: Array
    paid: Array
    elapsed: Array
    waiting: Array  # the uncovered weight
    # Twice what an element would save at its best earlier place, plus 1 if that order is branched on sooner.
    debt: Array
    regret: Array  # what the element at each earlier place would save by going last
    is_bounded: Array  # whether the rest of the row is filled in
    open_count: Array
    open_sets: Array
    share: Array  # [depth, block, set, lane]
    part: Array  # [depth, block, element, lane]

    @staticmethod
    def at_the_root(cover: CoverArrays, blocks: int) -> "Frames":
        size, sets = len(cover.cost), len(cover.need)
        depth = min(size, sets) + 1
        frames = Frames(
            **zeros("pending is_bounded", depth, dtype=bool),
            **zeros("chosen paid elapsed waiting open_count", depth),
            **zeros("debt regret", depth, size),
            open_sets=np.zeros((depth, sets), np.uint32),
            share=rows(depth, blocks, sets),
            part=rows(depth, blocks, size),
        )
        frames.waiting[0], frames.open_count[0], frames.open_sets[0] = cover.weight.sum(), sets, range(sets)
        return frames

    @staticmethod
    def bytes(cover: CoverArrays, blocks: int) -> int:
        size, sets = len(cover.cost), len(cover.need)
        return (min(size, sets) + 1) * (size + sets) * (4 * WIDTH * blocks + 16)


class Path(NamedTuple):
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
    untouched: Array
    is_touched: Array
    lines: Array
    curve: Array
    load: Array
    ahead: Array
    limit: Array
    heights: Array

    @staticmethod
    def at_the_root(cover: CoverArrays, blocks: int) -> "Path":
        size, sets = len(cover.cost), len(cover.need)
        gain = np.zeros(size, np.int64)
        np.add.at(gain, cover.members.entry, np.repeat(cover.weight, np.diff(cover.members.start)))
        return Path(
            covered=np.zeros(sets // 64 + 1, np.int64),
            gain=gain,
            **zeros("holders holder", sets),
            **zeros("loss best_order cap level untouched", size),
            queue=np.zeros(size, np.uint32),
            is_touched=np.zeros(sets, bool),
            lines=np.zeros((2, MOST_LEVELS + size + blocks * WIDTH)),
            curve=np.zeros(size + 1),
            load=rows(size),
            ahead=rows(size),
            limit=rows(size),
            heights=rows(1),
        )

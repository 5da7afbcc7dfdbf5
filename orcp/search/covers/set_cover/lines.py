"""Lines below the uncovered weight of a state, and the area under the highest: what is still to pay."""

import math

import numpy as np

from orcp.compiled.kernels import Array, inner
from orcp.search.covers.arrays import CoverArrays, row, single
from orcp.search.covers.lanes import WIDTH, Lanes, at_least, larger, load, only, smaller, spread, store, whole, within
from orcp.search.covers.set_cover.prices import Prices
from orcp.search.covers.set_cover.state import HEIGHT, SLOPE, Frames, Path

_BALANCE = 0.6  # of the dual step against the primal
ROUNDING = 1e-13  # of the largest value, for each element: far above the error of double precision


@inner
def add_regret_lines(cover: CoverArrays, frames: Frames, path: Path, depth: int, count: int) -> int:
    """No placed element may come to gain by going later. So the rest covers little faster than it alone does.

    Returns the new number of lines.
    """
    for place in range(depth):
        element = frames.chosen[place]
        slope = path.loss[element] / cover.cost[element]
        height = frames.waiting[depth] + frames.regret[depth, place] / cover.cost[element]
        if slope < path.lines[SLOPE, 0] and height > 0 and slope > 0:
            path.lines[SLOPE, count], path.lines[HEIGHT, count] = slope, height
            count += 1
    return count


@inner
def add_floor_lines(prices: Prices, path: Path, elapsed: int, blocks: int, count: int) -> None:
    for block in range(blocks):
        for lane in range(WIDTH):
            line, price = count + block * WIDTH + lane, prices.price[block, lane]
            path.lines[SLOPE, line], path.lines[HEIGHT, line] = price, prices.floor[block, lane] - price * elapsed


@inner
def inherit_shares(frames: Frames, path: Path, depth: int, count: int, blocks: int) -> None:
    kept = 0
    for group in frames.open_sets[depth - 1, : frames.open_count[depth - 1]]:
        frames.open_sets[depth, kept] = group
        kept += path.holders[group] == 0
    frames.open_count[depth] = kept
    for block in range(blocks):
        _copy_rows(frames.share[depth - 1, block], frames.share[depth, block], frames.open_sets[depth, :kept])
        _copy_rows(frames.part[depth - 1, block], frames.part[depth, block], path.queue[:count])


@inner
def _copy_rows(source: Array, target: Array, numbers: Array) -> None:
    for number in numbers:
        store(target, number, load(source, number))


@inner
def raise_price_lines(
    cover: CoverArrays,
    prices: Prices,
    frames: Frames,
    path: Path,
    depth: int,
    count: int,
    block: int,
    line: int,
    steps: int,
) -> None:
    """With a share y <= w for each open set, what stays uncovered after a time t is at least

        sum y - sum max(0, min(load, cap) - toll) - price t,

    where an element's load is the shares of its sets. `steps` primal-dual steps improve the shares first.
    """
    share, part, toll = frames.share[depth, block], frames.part[depth, block], prices.toll[block]
    sets, elements = frames.open_sets[depth, : frames.open_count[depth]], path.queue[:count]
    for element in elements:
        # An element whose cap hardly pays its toll is left out of the LP: its load then costs little.
        is_worthwhile = at_least((path.cap[element] - 1.5) * prices.scale, load(toll, element))
        store(path.limit, element, only(is_worthwhile if path.cap[element] < path.gain[element] else -1, 1.0))
        store(path.ahead, element, load(part, element))
        store(path.load, element, 0.0)
    height = _move_shares(cover, prices, path, sets, share)
    for _ in range(steps - 1):
        for element in elements:
            old, step = load(part, element), single(1) / single(_BALANCE * prices.scale * path.gain[element])
            new = within(old + (load(path.load, element) - load(toll, element)) * step, 0.0, load(path.limit, element))
            store(part, element, new)
            store(path.ahead, element, new + new - old)
            store(path.load, element, 0.0)
        height = _move_shares(cover, prices, path, sets, share)
    # These are whole numbers. The height only falls, so it is exact for as long as it is positive.
    for element in elements:
        cap = math.ceil(path.cap[element] * prices.scale)
        height -= larger(smaller(load(path.load, element), cap) - load(toll, element), 0.0)
    store(path.heights, 0, height)
    for lane in range(WIDTH):
        path.lines[HEIGHT, line + lane] = max(path.lines[HEIGHT, line + lane], path.heights[0, lane] / prices.scale)


@inner
def _move_shares(cover: CoverArrays, prices: Prices, path: Path, sets: Array, share: Array) -> Lanes:
    """A set's share grows while the LP covers it less than once. Adds up the loads, and returns the sum."""
    total = spread(0.0)
    for group in sets:
        members, lack = row(cover.members, group), spread(1.0)
        for member in members:
            lack -= load(path.ahead, member)
        step = prices.weight[group] * single(_BALANCE) / single(len(members))
        moved = whole(within(load(share, group) + lack * step, 0.0, prices.weight[group]))
        store(share, group, moved)
        total += moved
        for member in members:
            store(path.load, member, load(path.load, member) + moved)
    return total


@inner
def stepped_area(path: Path, count: int, rounding: float) -> float:
    """For unit costs: the uncovered weight is a whole number at each whole time."""
    curve, length = path.curve, 0
    curve[:] = 0
    for line in range(count):
        slope, height = path.lines[SLOPE, line], path.lines[HEIGHT, line]
        reach = int(min(max(height / slope + 1, 0), len(curve)))
        for time in range(reach):
            curve[time] = max(curve[time], height - slope * time)
        length = max(length, reach)
    area = 0.0
    for time in range(length):
        area += np.ceil(curve[time] - rounding)
    return area


@inner
def sloped_area(path: Path, count: int) -> float:
    """Any line is a bound at any time, so an inexact crossing only loses area. Line 0 is the steepest of use."""
    slopes, heights = path.lines[SLOPE], path.lines[HEIGHT]
    line, time, area = 0, 0.0, 0.0
    while line >= 0:
        slope, height = slopes[line], heights[line]
        line, end = -1, height / slope
        for other in range(count):
            if slopes[other] < slope and height - heights[other] < end * (slope - slopes[other]):
                line, end = other, (height - heights[other]) / (slope - slopes[other])
        end = max(end, time)
        area, time = area + (end - time) * (height - slope * (time + end) / 2), end
    return area


@inner
def unseen_waiting(cover: CoverArrays, frames: Frames, path: Path, depth: int) -> float:
    """Lines count a set as covered in part while its element runs, which hides half of that element's cost."""
    unseen = 0.0
    for group in frames.open_sets[depth, : frames.open_count[depth]]:
        cheapest = math.inf
        for member in row(cover.members, group):
            if path.cap[member] > 0:
                cheapest = min(cheapest, cover.cost[member])
        unseen += cheapest * cover.weight[group] / 2 if cover.weight[group] else 0.0
    return unseen

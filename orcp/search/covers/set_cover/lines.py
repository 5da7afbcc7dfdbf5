"""Lines below the uncovered weight of a state, and the area under the highest: what is still to pay."""

import math

import numpy as np

from orcp.compiled.kernels import Array, inner, row, single
from orcp.compiled.vectors import FLOAT32X16, Vector, at_least, larger, only, rounded, smaller, store, within
from orcp.forms.arrays import CoverArrays
from orcp.search.covers.set_cover.prices import WIDTH, Prices
from orcp.search.covers.set_cover.state import HEIGHT, SLOPE, SetCoverFrames, SetCoverPath

load, splat = FLOAT32X16.load, FLOAT32X16.splat

_EVERY_LANE = -1
_BALANCE = 0.6  # of the dual step against the primal
ROUNDING = 1e-13  # of the largest value, for each element: far above the error of double precision


@inner
def add_insertion_lines(cover: CoverArrays, frames: SetCoverFrames, path: SetCoverPath, depth: int, count: int) -> int:
    """No backward saving may become positive. So the rest covers little faster than a placed element alone does.

    Returns the new number of lines.
    """
    for place in range(depth):
        element = frames.chosen[place]
        slope = path.loss[element] / cover.cost[element]
        height = frames.waiting[depth] + frames.backward_saving[depth, place] / cover.cost[element]
        if slope < path.lines[SLOPE, 0] and height > 0 and slope > 0:
            path.lines[SLOPE, count], path.lines[HEIGHT, count] = slope, height
            count += 1
    return count


@inner
def add_floor_lines(prices: Prices, path: SetCoverPath, elapsed: int, blocks: int, count: int) -> None:
    for block in range(blocks):
        for lane in range(WIDTH):
            line, price = count + block * WIDTH + lane, prices.price[block, lane]
            path.lines[SLOPE, line] = price
            path.lines[HEIGHT, line] = prices.floor[block, lane] - price * elapsed


@inner
def inherit_multipliers(frames: SetCoverFrames, path: SetCoverPath, depth: int, count: int, blocks: int) -> None:
    kept = 0
    for group in frames.open_sets[depth - 1, : frames.open_count[depth - 1]]:
        frames.open_sets[depth, kept] = group
        kept += path.holders[group] == 0
    frames.open_count[depth] = kept
    for block in range(blocks):
        _copy_rows(frames.multiplier[depth - 1, block], frames.multiplier[depth, block], frames.open_sets[depth, :kept])
        _copy_rows(frames.x[depth - 1, block], frames.x[depth, block], path.queue[:count])


@inner
def _copy_rows(source: Array, target: Array, numbers: Array) -> None:
    for number in numbers:
        store(target, number, load(source, number))


@inner
def raise_price_lines(
    cover: CoverArrays,
    prices: Prices,
    frames: SetCoverFrames,
    path: SetCoverPath,
    depth: int,
    count: int,
    block: int,
    line: int,
    steps: int,
) -> None:
    """With a Lagrangian multiplier y <= w for each open set, what stays uncovered after a time t is at least

        sum y - sum max(0, min(load, cap) - price cost) - price t,

    where an element's load is the multipliers of its sets. `steps` primal-dual steps improve the multipliers first.
    """
    multiplier, x = frames.multiplier[depth, block], frames.x[depth, block]
    priced_cost = prices.priced_cost[block]
    sets, elements = frames.open_sets[depth, : frames.open_count[depth]], path.queue[:count]
    for element in elements:
        # An element whose cap is hardly above its priced cost is left out of the LP: its load then costs little.
        is_worthwhile = at_least((path.cap[element] - 1.5) * prices.scale, load(priced_cost, element))
        in_the_lp = is_worthwhile if path.cap[element] < path.gain[element] else _EVERY_LANE
        store(path.limit, element, only(in_the_lp, splat(1.0)))
        store(path.ahead, element, load(x, element))
        store(path.load, element, splat(0.0))
    height = _move_multipliers(cover, prices, path, sets, multiplier)
    for _ in range(steps - 1):
        for element in elements:
            step = single(1) / single(_BALANCE * prices.scale * path.gain[element])
            surplus = load(path.load, element) - load(priced_cost, element)
            old = load(x, element)
            new = within(old + surplus * step, 0.0, load(path.limit, element))
            store(x, element, new)
            store(path.ahead, element, new + new - old)
            store(path.load, element, splat(0.0))
        height = _move_multipliers(cover, prices, path, sets, multiplier)
    # These are whole numbers. The height only falls, so it is exact for as long as it is positive.
    for element in elements:
        cap = math.ceil(path.cap[element] * prices.scale)
        height -= larger(smaller(load(path.load, element), cap) - load(priced_cost, element), 0.0)
    store(path.heights, 0, height)
    for lane in range(WIDTH):
        path.lines[HEIGHT, line + lane] = max(path.lines[HEIGHT, line + lane], path.heights[0, lane] / prices.scale)


@inner
def _move_multipliers(cover: CoverArrays, prices: Prices, path: SetCoverPath, sets: Array, multiplier: Array) -> Vector:
    """A set's multiplier grows while the LP covers it less than once. Adds up the loads, and returns the sum."""
    total = splat(0.0)
    for group in sets:
        members, lack = row(cover.members, group), splat(1.0)
        for member in members:
            lack -= load(path.ahead, member)
        step = prices.weight[group] * single(_BALANCE) / single(len(members))
        moved = rounded(within(load(multiplier, group) + lack * step, 0.0, prices.weight[group]))
        store(multiplier, group, moved)
        total += moved
        for member in members:
            store(path.load, member, load(path.load, member) + moved)
    return total


@inner
def stepped_area(path: SetCoverPath, count: int, rounding: float) -> float:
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
def sloped_area(path: SetCoverPath, count: int) -> float:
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
        area += (end - time) * (height - slope * (time + end) / 2)
        time = end
    return area


@inner
def unseen_waiting(cover: CoverArrays, frames: SetCoverFrames, path: SetCoverPath, depth: int) -> float:
    """Lines count a set as covered in part while its element runs, which hides half of that element's cost."""
    unseen = 0.0
    for group in frames.open_sets[depth, : frames.open_count[depth]]:
        cheapest = math.inf
        for member in row(cover.members, group):
            if path.cap[member] > 0:
                cheapest = min(cheapest, cover.cost[member])
        unseen += cheapest * cover.weight[group] / 2 if cover.weight[group] else 0.0
    return unseen

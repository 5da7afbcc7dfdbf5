"""An upper bound on the weight that k elements cover, for sixteen values of k at once.

Let x be the elements chosen, and z whether a set that lacks l of its r free members is covered. Then
- if l = 1:  z <= sum x;
- if l = r:  z <= x, for each member;
- otherwise: l z <= sum x, and (l - 1) z <= sum x without any one member.
Any multipliers u >= 0 for these rows, and any price p on the number of elements, give the bound

    sum max(0, weight - what the rows charge z) + p k + sum max(0, load - p),

where an element's load is what the rows credit it. Primal-dual steps improve them, from where the parent left off.
All are whole numbers, and so small that single precision adds them exactly.
"""

import math
from typing import NamedTuple

import numpy as np

from orcp.compiled.kernels import Array, inner
from orcp.search.covers.arrays import CoverArrays, single, unsigned, zeros
from orcp.search.covers.lanes import Lanes, larger, load, rows, spread, store, whole, within

_SET_STEP, _ELEMENT_STEP, _PRICE_STEP = single(0.5), 1.5, 1.0
_MOST = 2**22  # for the prices together, and twice that for the multipliers


class Scaled(NamedTuple):
    weight: Array  # exact
    scaled: Array  # rounded up
    scale: float
    typical: float  # of the scaled weights

    @staticmethod
    def of(cover: CoverArrays) -> "Scaled":
        """No multiplier exceeds its set's weight, so a set of r members accounts for at most (r + 1)^2 times that."""
        rows_and_members = (np.diff(cover.members.start).astype(float) + 1) ** 2
        scale = 2.0 ** math.floor(math.log2(_MOST / (rows_and_members @ cover.weight)))
        scaled = np.ceil(cover.weight * scale).astype(np.float32)
        return Scaled(cover.weight, scaled, scale, float(scaled.mean()))


class Frames(NamedTuple):
    """A row for each number of decided elements. A node keeps only its undecided sets, and their free members."""

    pending: Array
    chosen: Array
    lanes: Array  # a bit for each size that is still in question
    free: Array
    taken: Array
    size: Array  # how many elements are taken
    covered: Array  # exactly
    scaled_covered: Array
    sets: Array  # how many
    group: Array
    lack: Array
    end: Array  # of each set's members
    member: Array
    alone: Array  # the weight of the sets that each element would cover as their last free member
    exactly_alone: Array
    bound: Array  # with the chosen element left out, and taken
    price: Array
    x: Array
    z: Array
    for_all: Array  # the multiplier of the row that has all members
    for_each: Array  # the multipliers of the other rows


class Scratch(NamedTuple):
    free: Array
    step: Array
    interest: Array
    load: Array
    ahead: Array  # x, extrapolated
    found: Array  # rows of elements, count and weight

    @staticmethod
    def of(size: int, room: int) -> "Scratch":
        numbers, found = zeros("step interest", size, dtype=np.float32), np.zeros((room, 3), np.int64)
        return Scratch(np.zeros(size, np.uint8), **numbers, load=rows(size), ahead=rows(size), found=found)


@inner
def improved_bound(
    weights: Scaled, frames: Frames, scratch: Scratch, depth: int, free: int, wanted: Lanes, moves_x: bool
) -> Lanes:
    """One step. `wanted` is how many of the free elements are still to take."""
    x, price, excess = frames.x[depth], load(frames.price[depth], 0), spread(0.0) - wanted
    for element in scratch.free[:free]:
        old = load(x, element)
        new = within(old + (load(scratch.load, element) - price) * scratch.step[element], 0.0, 1.0) if moves_x else old
        store(x, element, new)
        store(scratch.ahead, element, new + new - old)
        store(scratch.load, element, frames.alone[depth, element])
        excess += new + new - old
    most = _MOST // len(scratch.free) // 2
    price = whole(within(price + excess * (_PRICE_STEP * weights.typical / free), -most, most))
    store(frames.price[depth], 0, price)
    bound, first = price * wanted + frames.scaled_covered[depth], unsigned(0)
    for group in range(frames.sets[depth]):
        end, lack, weight = (
            frames.end[depth, group],
            frames.lack[depth, group],
            weights.scaled[frames.group[depth, group]],
        )
        if lack == 1:
            bound += _any_one(frames, scratch, depth, group, first, end, weight)
        elif lack == end - first:
            bound += _every_one(frames, scratch, depth, group, first, end, weight)
        else:
            bound += _several(frames, scratch, depth, group, first, end, weight)
        first = end
    for element in scratch.free[:free]:
        bound += larger(load(scratch.load, element) - price, 0.0)
    result: Lanes = bound
    return result


@inner
def _supply(frames: Frames, scratch: Scratch, depth: int, first: int, end: int) -> Lanes:
    supply = spread(0.0)
    for index in range(first, end):
        supply += load(scratch.ahead, frames.member[depth, index])
    return supply


@inner
def _credit(frames: Frames, scratch: Scratch, depth: int, index: int, amount: Lanes) -> None:
    member = frames.member[depth, index]
    store(scratch.load, member, load(scratch.load, member) + amount)


@inner
def _any_one(frames: Frames, scratch: Scratch, depth: int, group: int, first: int, end: int, weight: float) -> Lanes:
    step, supply = (
        single(2) * _SET_STEP * weight / single(end - first),
        _supply(frames, scratch, depth, first, end),
    )
    multiplier = whole(within(load(frames.for_all[depth], group) + (1.0 - supply) * step, 0.0, weight))
    store(frames.for_all[depth], group, multiplier)
    for index in range(first, end):
        _credit(frames, scratch, depth, index, multiplier)
    return weight - multiplier


@inner
def _every_one(frames: Frames, scratch: Scratch, depth: int, group: int, first: int, end: int, weight: float) -> Lanes:
    """The multipliers are best where they add up to the weight, so each step shifts them towards that."""
    for_each, z, left = frames.for_each[depth], load(frames.z[depth], group), spread(weight)
    for index in range(first, end):
        lead = z - load(scratch.ahead, frames.member[depth, index])
        moved = larger(load(for_each, index) + lead * (_SET_STEP * weight), 0.0)
        store(for_each, index, moved)
        left -= moved
    shift, left = left * (single(1) / single(end - first)), spread(weight)
    store(frames.z[depth], group, within(z + shift * (single(1) / (_SET_STEP * weight)), -1.0, 2.0))
    for index in range(first, end):
        multiplier = whole(within(load(for_each, index) + shift, 0.0, weight))
        store(for_each, index, multiplier)
        _credit(frames, scratch, depth, index, multiplier)
        left -= multiplier
    return larger(left, 0.0)


@inner
def _several(frames: Frames, scratch: Scratch, depth: int, group: int, first: int, end: int, weight: float) -> Lanes:
    for_each, z, lack = frames.for_each[depth], load(frames.z[depth], group), single(frames.lack[depth, group])
    step, shortfall = (
        _SET_STEP * weight / single(2 * (end - first)),
        z * lack - _supply(frames, scratch, depth, first, end),
    )
    for_all, others = whole(within(load(frames.for_all[depth], group) + shortfall * step, 0.0, weight)), spread(0.0)
    store(frames.for_all[depth], group, for_all)
    for index in range(first, end):
        without = shortfall - z + load(scratch.ahead, frames.member[depth, index])
        multiplier = whole(within(load(for_each, index) + without * step, 0.0, weight))
        store(for_each, index, multiplier)
        others += multiplier
    for index in range(first, end):
        _credit(frames, scratch, depth, index, for_all + others - load(for_each, index))
    left = weight - for_all * lack - others * (lack - single(1))
    store(frames.z[depth], group, within(z + left * (single(1) / (lack * lack * _SET_STEP * weight)), 0.0, 1.0))
    return larger(left, 0.0)


@inner
def set_steps(weights: Scaled, frames: Frames, scratch: Scratch, depth: int) -> int:
    """Lists the free elements with their step lengths, and how much deciding each would settle. Returns how many."""
    free = 0
    for element in range(len(scratch.free)):
        scratch.step[element], scratch.interest[element] = weights.typical / 2, frames.alone[depth, element] * 1e-3
        scratch.free[free] = element
        free += frames.free[depth] >> element & 1
    first = unsigned(0)
    for group in range(frames.sets[depth]):
        end, weight = frames.end[depth, group], weights.scaled[frames.group[depth, group]]
        for member in frames.member[depth, first:end]:
            scratch.step[member] += weight
            scratch.interest[member] += weight if frames.lack[depth, group] > 1 else weight / 2
        first = end
    for element in scratch.free[:free]:
        scratch.step[element] = _ELEMENT_STEP / scratch.step[element]
    return free


@inner
def reshape_multipliers(
    frames: Frames, depth: int, group: int, first: int, end: int, weight: float, old: Lanes
) -> None:
    """For a set that has just come to lack one member, or all: it has other rows now. `old` is the former total."""
    if frames.lack[depth, group] == 1:
        store(frames.for_all[depth], group, old)
        return
    for index in range(first, end):
        store(frames.for_each[depth], index, weight / (end - first))
    store(frames.for_all[depth], group, 0.0)

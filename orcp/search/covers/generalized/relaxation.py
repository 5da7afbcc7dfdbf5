"""A Lagrangian bound on the weight that k elements cover, for sixteen values of k at once.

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

from orcp.compiled.kernels import Array, inner, single, unsigned, zeros
from orcp.compiled.vectors import FLOAT32X16, Vector, larger, rounded, store, within
from orcp.forms.arrays import CoverArrays

load, splat = FLOAT32X16.load, FLOAT32X16.splat

_SET_STEP, _ELEMENT_STEP, _PRICE_STEP = single(0.5), 1.5, 1.0
# The prices together stay below this, and the other multipliers below twice this: once for the scaled weights, and
# once for rounding them up, which the limit on memberships in `scope.py` ensures. So every sum is below 2^24.
_MOST = 2**22


class ScaledWeights(NamedTuple):
    weight: Array  # exact
    scaled: Array  # rounded up
    scale: float
    typical: float  # of the scaled weights

    @staticmethod
    def of(cover: CoverArrays) -> "ScaledWeights":
        """No multiplier exceeds its set's weight, so a set of r members accounts for at most (r + 1)^2 times that."""
        rows_and_members = (cover.members.sizes + 1.0) ** 2
        scale = 2.0 ** math.floor(math.log2(_MOST / (rows_and_members @ cover.weight)))
        scaled = np.ceil(cover.weight * scale).astype(np.float32)
        return ScaledWeights(cover.weight, scaled, scale, float(scaled.mean()))


class ProfileFrames(NamedTuple):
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


class ProfileScratch(NamedTuple):
    free: Array
    held: Array  # the weight of an element's undecided sets
    step: Array
    interest: Array  # of branching on each element
    load: Array
    ahead: Array  # x, extrapolated
    found: Array  # rows as in a pool

    @staticmethod
    def of(size: int, room: int) -> "ProfileScratch":
        return ProfileScratch(
            free=np.zeros(size, np.uint8),
            **zeros("held step interest", size, dtype=np.float32),
            load=FLOAT32X16.zeros(size),
            ahead=FLOAT32X16.zeros(size),
            found=np.zeros((room, 3), np.int64),
        )


@inner
def improved_bound(
    weights: ScaledWeights,
    frames: ProfileFrames,
    scratch: ProfileScratch,
    depth: int,
    free: int,
    wanted: Vector,
    moves_x: bool,
) -> Vector:
    """One step. `wanted` is how many of the free elements are still to take."""
    x, price = frames.x[depth], load(frames.price[depth], 0)
    excess = 0.0 - wanted
    for element in scratch.free[:free]:
        old = load(x, element)
        new = within(old + (load(scratch.load, element) - price) * scratch.step[element], 0.0, 1.0) if moves_x else old
        store(x, element, new)
        store(scratch.ahead, element, new + new - old)
        store(scratch.load, element, splat(frames.alone[depth, element]))
        excess += new + new - old
    most = _MOST // len(scratch.free) // 2
    price = rounded(within(price + excess * (_PRICE_STEP * weights.typical / free), -most, most))
    store(frames.price[depth], 0, price)
    bound, first = price * wanted + frames.scaled_covered[depth], unsigned(0)
    for group in range(frames.sets[depth]):
        end, lack = frames.end[depth, group], frames.lack[depth, group]
        weight = weights.scaled[frames.group[depth, group]]
        if lack == 1:
            bound += _any_one(frames, scratch, depth, group, first, end, weight)
        elif lack == end - first:
            bound += _every_one(frames, scratch, depth, group, first, end, weight)
        else:
            bound += _several(frames, scratch, depth, group, first, end, weight)
        first = end
    for element in scratch.free[:free]:
        bound += larger(load(scratch.load, element) - price, 0.0)
    result: Vector = bound
    return result


@inner
def _supply(frames: ProfileFrames, scratch: ProfileScratch, depth: int, first: int, end: int) -> Vector:
    supply = splat(0.0)
    for index in range(first, end):
        supply += load(scratch.ahead, frames.member[depth, index])
    return supply


@inner
def _credit(frames: ProfileFrames, scratch: ProfileScratch, depth: int, index: int, amount: Vector) -> None:
    member = frames.member[depth, index]
    store(scratch.load, member, load(scratch.load, member) + amount)


@inner
def _any_one(
    frames: ProfileFrames, scratch: ProfileScratch, depth: int, group: int, first: int, end: int, weight: float
) -> Vector:
    step = single(2) * _SET_STEP * weight / single(end - first)
    supply = _supply(frames, scratch, depth, first, end)
    multiplier = rounded(within(load(frames.for_all[depth], group) + (1.0 - supply) * step, 0.0, weight))
    store(frames.for_all[depth], group, multiplier)
    for index in range(first, end):
        _credit(frames, scratch, depth, index, multiplier)
    return weight - multiplier


@inner
def _every_one(
    frames: ProfileFrames, scratch: ProfileScratch, depth: int, group: int, first: int, end: int, weight: float
) -> Vector:
    """The multipliers are best where they add up to the weight, so each step shifts them towards that."""
    for_each, z = frames.for_each[depth], load(frames.z[depth], group)
    missing = splat(weight)
    for index in range(first, end):
        lead = z - load(scratch.ahead, frames.member[depth, index])
        moved = larger(load(for_each, index) + lead * (_SET_STEP * weight), 0.0)
        store(for_each, index, moved)
        missing -= moved
    shift = missing * (single(1) / single(end - first))
    left = splat(weight)
    store(frames.z[depth], group, within(z + shift * (single(1) / (_SET_STEP * weight)), -1.0, 2.0))
    for index in range(first, end):
        multiplier = rounded(within(load(for_each, index) + shift, 0.0, weight))
        store(for_each, index, multiplier)
        _credit(frames, scratch, depth, index, multiplier)
        left -= multiplier
    return larger(left, 0.0)


@inner
def _several(
    frames: ProfileFrames, scratch: ProfileScratch, depth: int, group: int, first: int, end: int, weight: float
) -> Vector:
    for_each, z = frames.for_each[depth], load(frames.z[depth], group)
    lack = single(frames.lack[depth, group])
    step = _SET_STEP * weight / single(2 * (end - first))
    shortfall = z * lack - _supply(frames, scratch, depth, first, end)
    for_all = rounded(within(load(frames.for_all[depth], group) + shortfall * step, 0.0, weight))
    others = splat(0.0)
    store(frames.for_all[depth], group, for_all)
    for index in range(first, end):
        without = shortfall - z + load(scratch.ahead, frames.member[depth, index])
        multiplier = rounded(within(load(for_each, index) + without * step, 0.0, weight))
        store(for_each, index, multiplier)
        others += multiplier
    for index in range(first, end):
        _credit(frames, scratch, depth, index, for_all + others - load(for_each, index))
    left = weight - for_all * lack - others * (lack - single(1))
    store(frames.z[depth], group, within(z + left * (single(1) / (lack * lack * _SET_STEP * weight)), 0.0, 1.0))
    return larger(left, 0.0)


@inner
def set_steps(weights: ScaledWeights, frames: ProfileFrames, scratch: ProfileScratch, depth: int) -> int:
    """Lists the free elements with their step lengths, and how much deciding each would settle. Returns how many."""
    free = 0
    for element in range(len(scratch.free)):
        scratch.held[element] = weights.typical / 2  # so that an element without sets has a finite step
        scratch.interest[element] = frames.alone[depth, element] * 1e-3
        scratch.free[free] = element
        free += (frames.free[depth] >> element) & 1
    first = unsigned(0)
    for group in range(frames.sets[depth]):
        end, weight = frames.end[depth, group], weights.scaled[frames.group[depth, group]]
        for member in frames.member[depth, first:end]:
            scratch.held[member] += weight
            scratch.interest[member] += weight if frames.lack[depth, group] > 1 else weight / 2
        first = end
    for element in scratch.free[:free]:
        scratch.step[element] = _ELEMENT_STEP / scratch.held[element]
    return free


@inner
def reshape_multipliers(
    frames: ProfileFrames, depth: int, group: int, first: int, end: int, weight: float, old: Vector
) -> None:
    """For a set that has just come to lack one member, or all: it has other rows now. `old` is the former total."""
    if frames.lack[depth, group] == 1:
        store(frames.for_all[depth], group, old)
        return
    for index in range(first, end):
        store(frames.for_each[depth], index, splat(weight / (end - first)))
    store(frames.for_all[depth], group, splat(0.0))

"""The coverage floor at one price, exactly: the least of priced cost plus uncovered weight, by branch and bound.

An element is taken or left out. All costs here are priced. Give each set a Lagrangian multiplier y <= its weight, and
let an element's load be the multipliers of its sets. Any choice then comes to at least sum y - sum max(0, load - cost).
A few primal-dual steps improve the multipliers at each node.
"""

import math
import threading
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from orcp.compiled import branches
from orcp.compiled.branches import DEPTH, RETURNING, Branch
from orcp.compiled.kernels import Array, inner, kernel, random_below, random_unit, row, unsigned, zeros
from orcp.forms.arrays import CoverArrays

_FREE, _IN, _OUT = range(3)
_SETTLED, _HOPELESS = -1, -2
_STEPS, _STEPS_AT_THE_ROOT = 12, 200
_BALANCE = 0.6  # of the dual step against the primal
_ROUNDING = 1e-3  # far above the error of adding up scaled weights in double precision


class _FloorFrames(NamedTuple):
    """Each node keeps only the sets that are still open, with only their free members."""

    pending: Array
    chosen: Array
    status: Array
    paid: Array
    cost: Array  # less the weight of the sets that no other free element holds, which counts as paid meanwhile
    x: Array  # the LP's solution
    sets: Array  # how many
    end: Array  # of each set's members
    member: Array
    weight: Array
    multiplier: Array


class _FloorScratch(NamedTuple):
    free: Array
    gain: Array
    load: Array
    step: Array
    ahead: Array  # x, extrapolated
    interest: Array  # of branching on each element


@dataclass
class CoverageFloor:
    """`best` is the least value met, which is the floor once all branches are done. Values are multiples of `grain`."""

    best: float
    grain: float
    lock: threading.Lock = field(default_factory=threading.Lock)


class FloorBranch(Branch):
    def __init__(self, cover: CoverArrays, weight: Array, cost: Array, floor: CoverageFloor) -> None:
        super().__init__()
        self.floor = floor
        size, sets = len(cost), len(weight)
        depth = size + 2
        self.frames = frames = _FloorFrames(
            pending=np.zeros(depth, bool),
            **zeros("chosen sets", depth),
            status=np.zeros((depth, size), np.int8),
            paid=np.zeros(depth),
            **zeros("cost x", depth, size, dtype=float),
            end=np.zeros((depth, sets), np.uint32),
            member=np.zeros((depth, len(cover.members.entry)), np.uint16),
            **zeros("weight multiplier", depth, sets, dtype=float),
        )
        frames.cost[0], frames.sets[0], frames.weight[0] = cost, sets, weight
        frames.end[0], frames.member[0] = cover.members.start[1:], cover.members.entry
        self.path = _FloorScratch(
            np.zeros(size, np.uint16), **zeros("gain load step ahead interest", size, dtype=float)
        )

    @staticmethod
    def bytes(cover: CoverArrays) -> int:
        return (len(cover.cost) + 2) * (17 * len(cover.cost) + 20 * len(cover.need) + 2 * len(cover.members.entry))

    def advance(self, worker: int) -> None:
        found = _search(self.frames, self.path, self.cursor, self.floor.best, self.floor.grain, branches.SLICE)
        with self.floor.lock:
            self.floor.best = min(self.floor.best, found)


@kernel
def _search(
    frames: _FloorFrames, scratch: _FloorScratch, cursor: Array, best: float, grain: float, steps: int
) -> float:
    depth, returning = cursor[DEPTH], cursor[RETURNING]
    while depth >= 0 and steps > 0:
        if returning and not frames.pending[depth]:
            depth -= 1
            continue
        if returning:
            frames.status[depth, frames.chosen[depth]] = _OUT
        source = depth if returning or not depth else depth - 1
        steps -= _STEPS * (len(scratch.free) + 5 * frames.sets[source])
        iterations = _STEPS if depth or returning else _STEPS_AT_THE_ROOT
        element = _visit(frames, scratch, source, depth, best - grain + _ROUNDING, iterations)
        if element == _SETTLED:
            best = min(best, frames.paid[depth])
        returning = int(element < 0)
        if element >= 0:
            _descend(frames, depth, element)
        depth += -1 if returning else 1
    cursor[DEPTH], cursor[RETURNING] = depth, returning
    return best


@inner
def _visit(
    frames: _FloorFrames, scratch: _FloorScratch, source: int, depth: int, target: float, iterations: int
) -> int:
    """The element to branch on; or that none is free, or that the node cannot reach `target`."""
    while True:
        free = _simplify(frames, scratch, source, depth)
        if not free:
            return _SETTLED
        slack = _slack(frames, scratch, depth, free, target, iterations)
        if slack < 0:
            return _HOPELESS
        if not _fix_by_slack(frames, scratch, depth, free, slack):
            return _branching_element(frames, scratch, depth, free)
        source = depth


@inner
def _descend(frames: _FloorFrames, depth: int, element: int) -> None:
    frames.chosen[depth], frames.pending[depth] = element, True
    for each in range(frames.status.shape[1]):
        frames.status[depth + 1, each] = frames.status[depth, each]
        frames.cost[depth + 1, each] = frames.cost[depth, each]
        frames.x[depth + 1, each] = frames.x[depth, each]
    frames.status[depth + 1, element] = _IN
    frames.paid[depth + 1] = frames.paid[depth] + frames.cost[depth, element]


@inner
def _simplify(frames: _FloorFrames, scratch: _FloorScratch, source: int, depth: int) -> int:
    """Take each element that pays for itself alone, and drop each that never could. Returns how many stay free."""
    status, cost = frames.status[depth], frames.cost[depth]
    while True:
        _keep_open_sets(frames, scratch, source, depth)
        source = depth
        free, is_changed = 0, False
        for element in range(len(status)):
            if status[element] != _FREE:
                continue
            if cost[element] <= 0 or scratch.gain[element] <= cost[element]:
                status[element] = _IN if cost[element] <= 0 else _OUT
                frames.paid[depth] += min(cost[element], 0)
                is_changed |= scratch.gain[element] > 0
            else:
                scratch.free[free] = element
                free += 1
        if not is_changed:
            return free


@inner
def _keep_open_sets(frames: _FloorFrames, scratch: _FloorScratch, source: int, depth: int) -> None:
    status, old, new = frames.status[depth], frames.member[source], frames.member[depth]
    scratch.gain[:] = 0
    kept = 0
    read = written = unsigned(0)
    for group in range(frames.sets[source]):
        end, weight = frames.end[source, group], frames.weight[source, group]
        first, is_covered = written, False
        for member in old[read:end]:
            new[written] = member
            written += unsigned(status[member] == _FREE)
            is_covered |= status[member] == _IN
        read = end
        if not is_covered and written - first > 1:
            frames.end[depth, kept], frames.weight[depth, kept] = written, weight
            frames.multiplier[depth, kept] = frames.multiplier[source, group]
            kept += 1
            for member in new[first:written]:
                scratch.gain[member] += weight
            continue
        if not is_covered:
            frames.paid[depth] += weight
            if written > first:
                frames.cost[depth, new[first]] -= weight
        written = first
    frames.sets[depth] = kept


@inner
def _slack(
    frames: _FloorFrames, scratch: _FloorScratch, depth: int, free: int, target: float, iterations: int
) -> float:
    """How far the bound stays below `target`. The loads are left as that bound has them."""
    x, cost = frames.x[depth], frames.cost[depth]
    load, ahead = scratch.load, scratch.ahead
    multiplier, weight, member = frames.multiplier[depth], frames.weight[depth], frames.member[depth]
    bound = 0.0
    for element in scratch.free[:free]:
        load[element] = cost[element]  # so that the first step leaves x where it is
        scratch.step[element] = 1 / (_BALANCE * scratch.gain[element])
    for _ in range(iterations):
        for element in scratch.free[:free]:
            moved = min(1.0, max(0.0, x[element] + (load[element] - cost[element]) * scratch.step[element]))
            ahead[element] = 2 * moved - x[element]
            x[element] = moved
            load[element] = 0
        bound, first = frames.paid[depth], unsigned(0)
        for group in range(frames.sets[depth]):
            end = frames.end[depth, group]
            one, other = member[first], member[first + unsigned(1)]  # every open set has two, and most no more
            lack = 1.0
            for index in range(first + unsigned(2), end):
                lack -= ahead[member[index]]
            lack -= ahead[one] + ahead[other]
            step = weight[group] * _BALANCE / (end - first)
            moved = min(weight[group], max(0.0, multiplier[group] + lack * step))
            multiplier[group] = moved
            load[one] += moved
            load[other] += moved
            for index in range(first + unsigned(2), end):
                load[member[index]] += moved
            bound += moved
            first = end
        for element in scratch.free[:free]:
            bound -= max(0.0, load[element] - cost[element])
        if bound > target:
            break
    return target - bound


@inner
def _fix_by_slack(frames: _FloorFrames, scratch: _FloorScratch, depth: int, free: int, slack: float) -> bool:
    """Reduced-cost fixing: going against an element's surplus raises the bound by as much."""
    is_changed = False
    for element in scratch.free[:free]:
        surplus = scratch.load[element] - frames.cost[depth, element]
        if abs(surplus) > slack:
            is_changed = True
            frames.status[depth, element] = _IN if surplus > 0 else _OUT
            frames.paid[depth] += frames.cost[depth, element] if surplus > 0 else 0
    return is_changed


@inner
def _branching_element(frames: _FloorFrames, scratch: _FloorScratch, depth: int, free: int) -> int:
    """One that the LP is unsure of, in small sets that it covers cheaply."""
    scratch.interest[:] = 0
    first = unsigned(0)
    for group in range(frames.sets[depth]):
        end = frames.end[depth, group]
        interest = (1.3 * frames.weight[depth, group] - frames.multiplier[depth, group]) / (end - first) ** 2
        for member in frames.member[depth, first:end]:
            scratch.interest[member] += interest
        first = end
    chosen, highest = 0, -1.0
    for element in scratch.free[:free]:
        x = frames.x[depth, element]
        score = scratch.interest[element] * (0.1 + x * (1 - x))
        if score > highest:
            chosen, highest = element, score
    return chosen


@kernel
def annealed_value(
    cover: CoverArrays, weight: Array, cost: Array, flips: int, hot: float, random: Array, is_in: Array, holders: Array
) -> float:
    """The best value met while flipping elements in and out, from none. The last two arrays start as zeros."""
    value = 0.0
    for each in weight:
        value += each
    best = value
    for flip in range(flips):
        element = random_below(random, len(cost))
        saving = -cost[element]
        for group in row(cover.sets_of, element):
            saving += weight[group] * (holders[group] == is_in[element])
        change = saving if is_in[element] else -saving
        temperature = hot * (1 - 0.75 * flip / flips)
        if change <= 0 or (change < 10 * temperature and random_unit(random) < math.exp(-change / temperature)):
            sign = -1 if is_in[element] else 1
            for group in row(cover.sets_of, element):
                holders[group] += sign
            is_in[element] += sign
            value += change
            best = min(best, value)
    return best

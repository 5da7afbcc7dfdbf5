"""The floor at one price, exactly: the least of tolls paid plus weight left uncovered, by in/out branching.

Give each set a share y <= its weight, and let an element's load be the shares of its sets. Any choice then costs at
least sum y - sum max(0, load - toll). A few primal-dual steps improve the shares at each node.
"""

import math
import threading
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from orcp.compiled.kernels import Array, inner, kernel, random_below, random_unit
from orcp.search.covers import branches
from orcp.search.covers.arrays import CoverArrays, row, unsigned, zeros
from orcp.search.covers.branches import DEPTH, RETURNING, Branch

_FREE, _IN, _OUT = range(3)
_SETTLED, _HOPELESS = -1, -2
_STEPS, _STEPS_AT_THE_ROOT = 12, 200
_BALANCE = 0.6  # of the dual step against the primal
_ROUNDING = 1e-3  # far above the error of adding up scaled weights in double precision


class _Frames(NamedTuple):
    """Each node keeps only the sets that are still open, with only their free members."""

    pending: Array
    chosen: Array
    status: Array
    paid: Array
    toll: Array  # less the weight of the sets that no other free element holds, which counts as paid meanwhile
    part: Array  # of each element in the LP's solution
    sets: Array  # how many
    end: Array  # of each set's members
    member: Array
    weight: Array
    share: Array


class _Scratch(NamedTuple):
    free: Array
    gain: Array
    load: Array
    ahead: Array  # the part, extrapolated


@dataclass
class Floor:
    """`best` is the least value met, which is the floor once all branches are done. Values are multiples of `grain`."""

    best: float
    grain: float
    lock: threading.Lock = field(default_factory=threading.Lock)


class FloorBranch(Branch):
    def __init__(self, cover: CoverArrays, weight: Array, toll: Array, floor: Floor) -> None:
        super().__init__()
        size, sets, self.floor = len(toll), len(weight), floor
        depth = size + 2
        self.frames = frames = _Frames(
            pending=np.zeros(depth, bool),
            **zeros("chosen sets", depth),
            status=np.zeros((depth, size), np.int8),
            paid=np.zeros(depth),
            **zeros("toll part", depth, size, dtype=float),
            end=np.zeros((depth, sets), np.uint32),
            member=np.zeros((depth, len(cover.members.entry)), np.uint16),
            **zeros("weight share", depth, sets, dtype=float),
        )
        frames.toll[0], frames.sets[0], frames.weight[0] = toll, sets, weight
        frames.end[0], frames.member[0] = cover.members.start[1:], cover.members.entry
        self.path = _Scratch(np.zeros(size, np.uint16), **zeros("gain load ahead", size, dtype=float))

    @staticmethod
    def bytes(cover: CoverArrays) -> int:
        return (len(cover.cost) + 2) * (17 * len(cover.cost) + 20 * len(cover.need) + 2 * len(cover.members.entry))

    def advance(self, worker: int) -> None:
        found = _search(self.frames, self.path, self.cursor, self.floor.best, self.floor.grain, branches.SLICE)
        with self.floor.lock:
            self.floor.best = min(self.floor.best, found)


@kernel
def _search(frames: _Frames, scratch: _Scratch, cursor: Array, best: float, grain: float, steps: int) -> float:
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
def _visit(frames: _Frames, scratch: _Scratch, source: int, depth: int, target: float, iterations: int) -> int:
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
def _descend(frames: _Frames, depth: int, element: int) -> None:
    frames.chosen[depth], frames.pending[depth] = element, True
    for each in range(frames.status.shape[1]):
        frames.status[depth + 1, each] = frames.status[depth, each]
        frames.toll[depth + 1, each] = frames.toll[depth, each]
        frames.part[depth + 1, each] = frames.part[depth, each]
    frames.status[depth + 1, element] = _IN
    frames.paid[depth + 1] = frames.paid[depth] + frames.toll[depth, element]


@inner
def _simplify(frames: _Frames, scratch: _Scratch, source: int, depth: int) -> int:
    """Take each element that pays for itself alone, and drop each that never could. Returns how many stay free."""
    status, toll = frames.status[depth], frames.toll[depth]
    while True:
        _keep_open_sets(frames, scratch, source, depth)
        source, free, is_changed = depth, 0, False
        for element in range(len(status)):
            if status[element] != _FREE:
                continue
            if toll[element] <= 0 or scratch.gain[element] <= toll[element]:
                status[element] = _IN if toll[element] <= 0 else _OUT
                frames.paid[depth] += min(toll[element], 0)
                is_changed |= scratch.gain[element] > 0
            else:
                scratch.free[free] = element
                free += 1
        if not is_changed:
            return free


@inner
def _keep_open_sets(frames: _Frames, scratch: _Scratch, source: int, depth: int) -> None:
    status, old, new = frames.status[depth], frames.member[source], frames.member[depth]
    scratch.gain[:] = 0
    kept = 0
    read = written = unsigned(0)
    for group in range(frames.sets[source]):
        first, end, weight, is_covered = written, frames.end[source, group], frames.weight[source, group], False
        for member in old[read:end]:
            new[written] = member
            written += unsigned(status[member] == _FREE)
            is_covered |= status[member] == _IN
        read = end
        if not is_covered and written - first > 1:
            frames.end[depth, kept], frames.weight[depth, kept] = written, weight
            frames.share[depth, kept] = frames.share[source, group]
            kept += 1
            for member in new[first:written]:
                scratch.gain[member] += weight
            continue
        if not is_covered:
            frames.paid[depth] += weight
            if written > first:
                frames.toll[depth, new[first]] -= weight
        written = first
    frames.sets[depth] = kept


@inner
def _slack(frames: _Frames, scratch: _Scratch, depth: int, free: int, target: float, iterations: int) -> float:
    """How far the bound stays below `target`. The loads are left as that bound has them."""
    part, toll, load, ahead = frames.part[depth], frames.toll[depth], scratch.load, scratch.ahead
    share, weight, member, bound = frames.share[depth], frames.weight[depth], frames.member[depth], 0.0
    for element in scratch.free[:free]:
        load[element], scratch.gain[element] = toll[element], 1 / (_BALANCE * scratch.gain[element])
    for _ in range(iterations):
        for element in scratch.free[:free]:
            moved = min(1.0, max(0.0, part[element] + (load[element] - toll[element]) * scratch.gain[element]))
            part[element], ahead[element], load[element] = moved, 2 * moved - part[element], 0
        bound, first = frames.paid[depth], unsigned(0)
        for group in range(frames.sets[depth]):
            end = frames.end[depth, group]
            one, other, lack = member[first], member[first + unsigned(1)], 1.0
            for index in range(first + unsigned(2), end):
                lack -= ahead[member[index]]
            lack -= ahead[one] + ahead[other]
            moved = min(weight[group], max(0.0, share[group] + lack * (weight[group] * _BALANCE / (end - first))))
            share[group] = moved
            load[one] += moved
            load[other] += moved
            for index in range(first + unsigned(2), end):
                load[member[index]] += moved
            bound, first = bound + moved, end
        for element in scratch.free[:free]:
            bound -= max(0.0, load[element] - toll[element])
        if bound > target:
            break
    return target - bound


@inner
def _fix_by_slack(frames: _Frames, scratch: _Scratch, depth: int, free: int, slack: float) -> bool:
    """Going against an element's surplus raises the bound by as much."""
    is_changed = False
    for element in scratch.free[:free]:
        surplus = scratch.load[element] - frames.toll[depth, element]
        if abs(surplus) > slack:
            frames.status[depth, element], is_changed = _IN if surplus > 0 else _OUT, True
            frames.paid[depth] += frames.toll[depth, element] if surplus > 0 else 0
    return is_changed


@inner
def _branching_element(frames: _Frames, scratch: _Scratch, depth: int, free: int) -> int:
    """One that the LP is unsure of, in small sets that it covers cheaply."""
    scratch.ahead[:] = 0
    first = unsigned(0)
    for group in range(frames.sets[depth]):
        end = frames.end[depth, group]
        interest = (1.3 * frames.weight[depth, group] - frames.share[depth, group]) / (end - first) ** 2
        for member in frames.member[depth, first:end]:
            scratch.ahead[member] += interest
        first = end
    chosen, highest = 0, -1.0
    for element in scratch.free[:free]:
        part = frames.part[depth, element]
        score = scratch.ahead[element] * (0.1 + part * (1 - part))
        if score > highest:
            chosen, highest = element, score
    return chosen


@kernel
def annealed_value(
    cover: CoverArrays, weight: Array, toll: Array, flips: int, hot: float, random: Array, is_in: Array, holders: Array
) -> float:
    """The best value met while flipping elements in and out, from none. The last two arrays start as zeros."""
    value = 0.0
    for each in weight:
        value += each
    best = value
    for flip in range(flips):
        element = random_below(random, len(toll))
        saving = -toll[element]
        for group in row(cover.sets_of, element):
            saving += weight[group] * (holders[group] == is_in[element])
        change, temperature = saving if is_in[element] else -saving, hot * (1 - 0.75 * flip / flips)
        if change <= 0 or (change < 10 * temperature and random_unit(random) < math.exp(-change / temperature)):
            for group in row(cover.sets_of, element):
                holders[group] += 1 - 2 * is_in[element]
            is_in[element], value = 1 - is_in[element], value + change
            best = min(best, value)
    return best

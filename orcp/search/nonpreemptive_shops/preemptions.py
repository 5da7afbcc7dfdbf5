"""A shop with release dates and no preemption: disjunctive branch and bound over its preemptive relaxation.

With preemption, dynamic programming over subsets solves the shop exactly, and still does once some operations are
told to precede others on their machine. That is the bound of a node.

- *Branching.* Where the relaxed schedule interrupts a for b, either a precedes b or b precedes a. A node without
  such a pair has a schedule without preemption, and is solved.
- *Strong branching.* Every such pair is tried both ways. The one with the largest product of gains is branched on.
- *Fixing.* If one way cannot beat the incumbent, the other is forced.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from orcp.forms.incumbent import Incumbent
from orcp.forms.shop import preempting
from orcp.problems.clock import Clock
from orcp.search.nonpreemptive_shops.lattice import Lattice
from orcp.search.subsets.layers import BeamPass
from orcp.search.subsets.shops import ShopSpace
from orcp.search.subsets.states import Array

MOST_JOBS = 64  # a set of the lattice is one word
_STEPS_A_JOB, _STEPS_AN_ARC = 8000, 70  # that a visit takes, in steps of the subset search
_MOST_PAIRS = 24  # tried at one node: each costs two solves of the lattice
_MOST_PRICES = 4_000_000  # arcs times pairs: they are all in memory at once
_Piece = tuple[int, int, int]  # job, start, end


class _Arc(NamedTuple):
    machine: int
    first: int
    second: int

    def reversed(self) -> "_Arc":
        return _Arc(self.machine, self.second, self.first)


@dataclass(frozen=True)
class _OrderedMachine:
    duration: Array
    release: Array  # raised so that an operation is released after those that precede it could end
    before: Array  # [a, b]: a is b or precedes it

    def ordered(self, first: int, second: int) -> "_OrderedMachine":
        before = self.before | np.outer(self.before[:, first], self.before[second])
        release = self.release.copy()
        for job in sorted(np.flatnonzero(before[second]), key=before.sum(axis=0).__getitem__):
            earlier = before[:, job] & (np.arange(len(release)) != job)
            release[job] = max(release[job], (release + self.duration)[earlier].max())
        return _OrderedMachine(self.duration, release, before)

    def makespans(self, members: Array) -> Array:
        """For each set of jobs, when this machine can be through their operations and all that precede them."""
        needed = (members.astype(np.float32) @ self.before.T.astype(np.float32) > 0) & (self.duration > 0)
        since = (self.release[:, None] >= self.release) * self.duration[:, None]
        ends: Array = ((needed @ since + self.release) * needed).max(axis=1)
        return ends

    def schedule(self, order: Array) -> list[_Piece]:
        """An operation is as urgent as the first job that waits for it."""
        urgency = np.lexsort((self.release, self.before[:, order].argmax(axis=1))).tolist()
        return list(preempting(urgency, self.duration.tolist(), self.release.tolist()))


@dataclass(frozen=True)
class _ShopNode:
    bound: int
    lattice: Lattice
    times: Array
    machines: tuple[_OrderedMachine, ...]

    def ordered(self, arc: _Arc) -> "_ShopNode":
        machines = list(self.machines)
        machines[arc.machine] = machines[arc.machine].ordered(arc.first, arc.second)
        times = np.maximum(self.times, machines[arc.machine].makespans(self.lattice.members))
        return replace(self, times=times, machines=tuple(machines))


class _Cutoff(Incumbent):
    """Holds the relaxation to the value of a real solution, which its own solutions must not lower."""

    def __init__(self, value: int) -> None:
        self.value, self.bound = value, 0

    def offer(self, plan: Sequence[int]) -> None:
        pass


def branch_and_bound(
    space: ShopSpace, incumbent: Incumbent, width: int, clock: Clock, trail_bytes: int
) -> Iterator[int]:
    """Branches over the sets that a pass of this width keeps. Offers solutions, and yields dual bounds."""
    shop = space.shop
    relaxation = BeamPass(space, _Cutoff(incumbent.value), width, 1, clock)
    for _ in relaxation.run(trail_bytes):
        yield 0  # its bounds leave out its own solutions
    stack = []
    if len(relaxation.trail) == shop.size:
        layers = [*(keys[:, 0] for keys, _ in relaxation.trail), np.array([2**shop.size - 1], np.uint64)]
        lattice = Lattice.between(layers, space.weight)
        duration, release = space.summable(shop.duration).T, space.summable(shop.release).T
        machines = tuple(_OrderedMachine(*rows, np.eye(shop.size, dtype=bool)) for rows in zip(duration, release))
        times = (lattice.members * space.summable(shop.earliest_end)).max(axis=1)
        for machine in machines:
            times = np.maximum(times, machine.makespans(lattice.members))
        stack.append(_ShopNode(0, lattice, times, machines))
    # Where sets were dropped nothing can be proven here, so only a little time goes into solutions.
    visits = 0
    while stack and not incumbent.closed and (relaxation.dropped >= incumbent.value or visits < 20 + width // 2):
        clock.check()
        node = stack.pop()
        space.effort.on_states(1, _STEPS_A_JOB * shop.size + _STEPS_AN_ARC * len(node.lattice.head))
        stack += _children(node, incumbent)
        visits += 1
        yield min(incumbent.value, relaxation.dropped, *(node.bound for node in stack))
    yield min(incumbent.value, relaxation.dropped, *(node.bound for node in stack))


def _children(node: _ShopNode, incumbent: Incumbent) -> list[_ShopNode]:
    """The more promising child last."""
    if node.bound >= incumbent.value or not (found := node.lattice.below(node.times, incumbent.value)):
        return []
    lattice, kept, order = found
    node = replace(node, lattice=lattice, times=node.times[kept])
    schedules = [machine.schedule(order) for machine in node.machines]
    by_first_start = [{job: start for job, start, _ in reversed(schedule)} for schedule in schedules]
    by_last_end = [{job: end for job, _, end in schedule} for schedule in schedules]
    for times in by_first_start, by_last_end:
        incumbent.offer(_plan(times, len(order)))
    arcs = _preemptions(schedules)[: max(1, min(_MOST_PAIRS, _MOST_PRICES // len(lattice.head)))]
    return _strong_branching(node, arcs, incumbent.value) if arcs else []


def _preemptions(schedules: list[list[_Piece]]) -> list[_Arc]:
    """From each interrupted operation to the one that interrupts it."""
    arcs = []
    for machine, schedule in enumerate(schedules):
        jobs = [job for job, _, _ in schedule]
        arcs += [_Arc(machine, job, jobs[step + 1]) for step, job in enumerate(jobs) if job in jobs[step + 1 :]]
    return arcs


def _strong_branching(node: _ShopNode, arcs: list[_Arc], cutoff: int) -> list[_ShopNode]:
    child = {way: node.ordered(way) for arc in arcs for way in (arc, arc.reversed())}
    times = np.array([each.times for each in (node, *child.values())]).T
    own, *bounds = map(int, node.lattice.cheapest(times)[-1])
    bound = dict(zip(child, bounds))
    if forced := [arc.reversed() for arc in child if bound[arc] >= cutoff]:
        return _forced(node, forced, max(bound[arc] for arc in forced))
    best = max(arcs, key=lambda arc: (bound[arc] - own + 1) * (bound[arc.reversed()] - own + 1))
    children = [replace(child[way], bound=bound[way]) for way in (best, best.reversed())]
    return sorted(children, key=lambda each: -each.bound)


def _forced(node: _ShopNode, arcs: list[_Arc], bound: int) -> list[_ShopNode]:
    """No child if the arcs close a cycle."""
    for arc in arcs:
        if node.machines[arc.machine].before[arc.second, arc.first]:
            return []
        node = node.ordered(arc)
    return [replace(node, bound=bound)]


def _plan(times: list[dict[int, int]], size: int) -> list[int]:
    """Each machine takes its operations in the order of their times, without preemption."""
    plan = []
    for machine, time in enumerate(times):
        plan += [job * len(times) + machine for job in sorted(range(size), key=lambda job: time.get(job, 0))]
    return plan

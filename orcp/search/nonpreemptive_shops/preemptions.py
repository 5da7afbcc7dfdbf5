"""A shop with release dates and no preemption, by branching on the preemptions of its relaxation.

With preemption, the subset search solves the shop exactly, and still does once some operations are told to
precede others on their machine. Where its schedule interrupts a for b, either a precedes b or b precedes a.
Every such pair is tried both ways, and the one that raises the bound most is branched on.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from orcp.forms.incumbent import Incumbent
from orcp.forms.shop import preempting
from orcp.problems.clock import Clock
from orcp.search.nonpreemptive_shops.lattice import Lattice
from orcp.search.subsets.layers import Pass
from orcp.search.subsets.shops import ShopSpace
from orcp.search.subsets.states import Array

MOST_JOBS = 64
_STEPS_A_VISIT = 40_000  # for each job, in steps of the subset search
_MOST_PAIRS = 24  # tried at one node
_MOST_PRICES = 4_000_000  # arcs times pairs


@dataclass(frozen=True)
class _Machine:
    duration: Array
    release: Array  # raised so that an operation is released after those that precede it could end
    before: Array  # [a, b]: a is b or precedes it

    def ordered(self, first: int, second: int) -> "_Machine":
        before = self.before | np.outer(self.before[:, first], self.before[second])
        release = self.release.copy()
        for job in sorted(np.flatnonzero(before[second]), key=before.sum(axis=0).__getitem__):
            earlier = before[:, job] & (np.arange(len(release)) != job)
            release[job] = max(release[job], (release + self.duration)[earlier].max())
        return _Machine(self.duration, release, before)

    def makespans(self, members: Array) -> Array:
        """For each set of jobs, when this machine can be through their operations and all that precede them."""
        needed = (members.astype(np.float32) @ self.before.T.astype(np.float32) > 0) & (self.duration > 0)
        since = (self.release[:, None] >= self.release) * self.duration[:, None]
        ends: Array = ((needed @ since + self.release) * needed).max(axis=1)
        return ends

    def schedule(self, order: Array) -> list[tuple[int, int, int]]:
        """An operation is as urgent as the first job that waits for it."""
        urgency = np.lexsort((self.release, self.before[:, order].argmax(axis=1))).tolist()
        return list(preempting(urgency, self.duration.tolist(), self.release.tolist()))


@dataclass(frozen=True)
class _Node:
    bound: int
    lattice: Lattice
    times: Array
    machines: tuple[_Machine, ...]

    def ordered(self, machine: int, first: int, second: int) -> "_Node":
        changed = self.machines[machine].ordered(first, second)
        times = np.maximum(self.times, changed.makespans(self.lattice.members))
        return _Node(
            self.bound, self.lattice, times, (*self.machines[:machine], changed, *self.machines[machine + 1 :])
        )


class _Cutoff(Incumbent):
    """Holds the relaxation to the value of a real solution, which its own solutions must not lower."""

    def __init__(self, value: int) -> None:
        self.value, self.bound = value, 0

    def offer(self, plan: Sequence[int]) -> None:
        pass


def nonpreemptive_pass(
    space: ShopSpace, incumbent: Incumbent, width: int, clock: Clock, trail_bytes: int
) -> Iterator[int]:
    """Branches over the sets that a pass of this width keeps. Offers solutions, and yields lower bounds."""
    shop = space.shop
    relaxation = Pass(space, _Cutoff(incumbent.value), width, 1, clock)
    for _ in relaxation.run(trail_bytes):
        pass
    stack = []
    if len(relaxation.trail) == shop.size:
        layers = [*(keys[:, 0] for keys, _ in relaxation.trail), np.array([2**shop.size - 1], np.uint64)]
        lattice = Lattice.between(layers, space.weight)
        duration, release = space.summable(shop.duration).T, space.summable(shop.release).T
        machines = tuple(_Machine(*rows, np.eye(shop.size, dtype=bool)) for rows in zip(duration, release))
        times = (lattice.members * space.summable(shop.earliest_end)).max(axis=1)
        for machine in machines:
            times = np.maximum(times, machine.makespans(lattice.members))
        stack.append(_Node(0, lattice, times, machines))
    # Where sets were dropped nothing can be proven here, so only a little time goes into solutions.
    visits = 0
    while stack and not incumbent.closed and (relaxation.dropped >= incumbent.value or visits < 20 + width // 2):
        clock.spend(_STEPS_A_VISIT * shop.size)
        clock.check()
        stack += _children(stack.pop(), incumbent)
        visits += 1
        yield min(incumbent.value, relaxation.dropped, *(node.bound for node in stack))
    yield min(incumbent.value, relaxation.dropped, *(node.bound for node in stack))


def _children(node: _Node, incumbent: Incumbent) -> list[_Node]:
    """The more promising child last."""
    if node.bound >= incumbent.value or not (found := node.lattice.below(node.times, incumbent.value)):
        return []
    lattice, kept, order = found
    node = replace(node, lattice=lattice, times=node.times[kept])
    schedules = [machine.schedule(order) for machine in node.machines]
    for moment in (1, 2):  # without preemption: by first start, and by last end
        incumbent.offer(_plan(schedules, len(order), moment))
    pairs = [
        (machine, job, schedule[step + 1][0])
        for machine, schedule in enumerate(schedules)
        for step, (job, _, _) in enumerate(schedule)
        if any(job == later for later, _, _ in schedule[step + 1 :])
    ][: max(1, min(_MOST_PAIRS, _MOST_PRICES // len(lattice.head)))]
    if not pairs:
        return []
    arcs = [arc for machine, a, b in pairs for arc in ((machine, a, b), (machine, b, a))]
    children = [node.ordered(*arc) for arc in arcs]
    own, *bounds = map(int, lattice.cheapest(np.array([each.times for each in (node, *children)]).T)[-1])
    if hopeless := [number for number, bound in enumerate(bounds) if bound >= incumbent.value]:
        return _forced(node, [arcs[number ^ 1] for number in hopeless], max(bounds[n ^ 1] for n in hopeless))
    best = 2 * max(range(len(pairs)), key=lambda n: (bounds[2 * n] - own + 1) * (bounds[2 * n + 1] - own + 1))
    return sorted((replace(children[n], bound=bounds[n]) for n in (best, best + 1)), key=lambda n: -n.bound)


def _forced(node: _Node, arcs: list[tuple[int, int, int]], bound: int) -> list[_Node]:
    for machine, first, second in arcs:
        if node.machines[machine].before[second, first]:
            return []
        node = node.ordered(machine, first, second)
    return [replace(node, bound=bound)]


def _plan(schedules: list[list[tuple[int, int, int]]], size: int, moment: int) -> list[int]:
    plan = []
    for machine, schedule in enumerate(schedules):
        times = {piece[0]: piece[moment] for piece in (schedule[::-1] if moment == 1 else schedule)}
        plan += [job * len(schedules) + machine for job in sorted(range(size), key=lambda job: times.get(job, 0))]
    return plan

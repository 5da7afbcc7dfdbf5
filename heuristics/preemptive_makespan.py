"""Algorithm 1 of Happach (2020): the preemptive makespan under OR-precedence, exactly (Theorem 2.18).

Keep the arcs of the earliest start schedule, which form an outforest, and run time backwards. A job is
ready once its children are finished, and its level is its earliest start plus its remaining work. The m
highest levels run. Many unit steps are taken at once, so the time does not depend on the durations.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from heuristics.algorithm import Answer
from orcp.forms.case import Case
from orcp.forms.network import Network, ascending
from orcp.forms.shop import Stretch
from orcp.forms.structure import has_unit_jobs, is_or_only
from orcp.forms.timeline import Timeline, chosen_predecessors, dispatch, earliest
from orcp.problems.clock import Clock

_Integers = NDArray[np.int64]


def is_exact_on(network: Network) -> bool:
    return network.makespan and is_or_only(network) and (network.preemption != "none" or has_unit_jobs(network))


def preemptive_makespan(case: Case, clock: Clock, seed: int) -> Answer:
    network = case.network
    soonest = earliest(network)
    if not is_exact_on(network):  # without preemption the levels can only serve as a list
        return dispatch(network, ascending(soonest.end)).order
    backwards = list(_backwards(soonest, clock))
    makespan = max([*soonest.end, *(end + soonest.start[job] for job, _, _, end in backwards)], default=0)
    stretches = [(job, machine, makespan - end, makespan - start) for job, machine, start, end in backwards]
    return case.schedule(_joined(stretches) + _instants(soonest, stretches))


def _backwards(soonest: Timeline, clock: Clock) -> Iterator[Stretch]:
    network = soonest.network
    parents = chosen_predecessors(soonest)
    children = [0] * network.size
    for (parent,) in filter(None, parents):
        children[parent] += 1
    integers = np.int64 if network.horizon * (network.size + 1) < 2**62 else object
    floor, left = np.array(soonest.start, integers), np.array(network.duration, integers)
    ready = np.flatnonzero(np.array(children) == 0)
    now = 0
    running: dict[int, int] = {}
    while len(ready):
        clock.check()
        if len(finished := ready[left[ready] == 0]):
            freed = []
            for (parent,) in filter(None, (parents[job] for job in finished)):
                children[parent] -= 1
                freed += [parent] * (not children[parent])
            ready = np.r_[ready[left[ready] > 0], np.array(freed, int)]
            continue
        steps, work = _phase(floor[ready] + left[ready], left[ready], network.machines)
        shares = dict(zip(ready[work > 0].tolist(), work[work > 0].tolist()))
        stretches = list(_wrapped(shares, now, steps, running, network.machines))
        running = {job: machine for job, machine, _, end in stretches if end == now + steps}
        yield from stretches
        left[ready] -= work
        now += steps


def _phase(level: _Integers, left: _Integers, machines: int) -> tuple[int, _Integers]:
    """The most steps in which no job finishes, and the work that they do; or else a single step."""
    if len(level) <= machines:
        return int(left.min()), np.full_like(left, left.min())
    low, high = 1, 2
    while (_work(level, high, machines) < left).all():
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if (_work(level, middle, machines) < left).all() else (low, middle)
    return low, _work(level, low, machines)


def _work(level: _Integers, steps: int, machines: int) -> _Integers:
    """What `steps` rounds of "run the highest levels" give each job: all are cut down towards one height."""
    room = machines * steps
    high = int(np.partition(level, -machines - 1)[-machines - 1])
    low = high - steps - 1

    def above(height: int) -> _Integers:
        return np.minimum(np.maximum(level - height, 0), np.array(steps, level.dtype))

    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if above(middle).sum() <= room else (middle, high)
    work = above(high)
    work[np.flatnonzero(above(high - 1) > work)[: room - int(work.sum())]] += 1
    return work


def _wrapped(
    work: dict[int, int], start: int, length: int, running: dict[int, int], machines: int
) -> Iterator[Stretch]:
    """McNaughton's rule: fill one machine after another, and let a job wrap around.

    A job that is running, and runs throughout, stays on its machine.
    """
    staying = {job: machine for job, machine in running.items() if work.get(job) == length}
    yield from ((job, machine, start, start + length) for job, machine in staying.items())
    free, filled = sorted(set(range(machines)).difference(staying.values())), 0
    for job in sorted(work.keys() - staying.keys(), key=lambda job: (work[job] < length, job)):
        amount = work[job]
        while amount:
            place, offset = divmod(filled, length)
            part = min(amount, length - offset)
            yield job, free[place], start + offset, start + offset + part
            filled, amount = filled + part, amount - part


def _joined(stretches: list[Stretch]) -> list[Stretch]:
    joined: list[Stretch] = []
    for job, machine, start, end in sorted(stretches):
        if joined and joined[-1][:2] == (job, machine) and joined[-1][3] == start:
            start = joined.pop()[2]
        joined.append((job, machine, start, end))
    return joined


def _instants(soonest: Timeline, stretches: list[Stretch]) -> list[Stretch]:
    """Zero-length jobs complete as soon as their parent has."""
    network, parents = soonest.network, chosen_predecessors(soonest)
    end = list(soonest.end)
    for job, _, _, time in stretches:
        end[job] = max(end[job], time)
    instants = [job for job in soonest.finished if not network.duration[job]]
    for job in instants:
        end[job] = max([end[job], *(end[parent] for parent in parents[job])])
    return [(job, 0, end[job], end[job]) for job in instants]

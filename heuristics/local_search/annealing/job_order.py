"""Annealing for a weighted sum on one machine: a job moves to a place nearby, or swaps with the job there."""

from typing import NamedTuple

import numpy as np

from heuristics.local_search.annealing.driver import Footprint, Neighbourhood, allowed_rise, anneal
from orcp.compiled.intrinsics import shared_read
from orcp.compiled.kernels import Array, inner, kernel, random_below, row
from orcp.compiled.running import Resources, Turns
from orcp.forms.arrays import NetworkArrays
from orcp.forms.incumbent import Incumbent
from orcp.forms.network import Network
from orcp.forms.timeline import follow
from orcp.problems.clock import Clock

_HOT, _COLD = 0.7, 0.01  # in mean durations times mean weights
_REACHES = 5  # a move goes up to 2, 4, 8, ... places


class JobLine(NamedTuple):
    order: Array  # it always respects precedence
    place: Array  # of each job
    end: Array  # [k]: of the first k jobs
    cost: Array  # [k]: of the job at place k


class JobOrder(Neighbourhood[Network, JobLine]):
    def __init__(self, form: Network, incumbent: Incumbent) -> None:
        self.network, self.jobs = form, NetworkArrays.of(form)
        self.first_moves = 4000 * form.size
        self.seconds_a_move = 6e-8 + 1.2e-9 * form.size

    @staticmethod
    def footprint(form: Network) -> Footprint:
        return Footprint(200 * form.size, 200 * form.terms)

    def start(self, plan: list[int]) -> JobLine:
        order = np.array(follow(self.network, plan).finished, np.int64)
        return JobLine(order, np.argsort(order), np.zeros(len(order) + 1, np.int64), np.zeros_like(order))

    def temperatures(self, start: JobLine) -> tuple[float, float]:
        unit = float(self.jobs.duration.mean() * self.jobs.weight.mean())
        return _HOT * unit, _COLD * unit

    def try_moves(self, state: JobLine, temperature: float, moves: int, random: Array, stop: Array) -> None:
        _try_moves(self.jobs, state, temperature, moves, random, stop)

    def plan(self, state: JobLine) -> list[int]:
        return list(state.order.tolist())


def turns(incumbent: Incumbent, resources: Resources) -> Turns:
    return anneal(JobOrder, incumbent, resources)


def warm() -> None:
    network = Network([1, 2], [1, 3], [0, 1], [(), (0,)], [(), ()], [0, 0])
    next(turns(Incumbent(network, [0, 1]), Resources(Clock())))


@kernel
def _try_moves(jobs: NetworkArrays, line: JobLine, temperature: float, moves: int, random: Array, stop: Array) -> None:
    size = len(line.order)
    _retime(jobs, line, 0, size - 1, True)
    for _ in range(moves):
        if shared_read(stop):
            return
        source = random_below(random, size)
        reach = 2 << random_below(random, _REACHES)
        target = source + random_below(random, 2 * reach + 1) - reach
        swaps = random_below(random, 3) == 0
        if target == source or not 0 <= target < size:
            continue
        first, last = min(source, target), max(source, target)
        _move(line, source, target, swaps)
        allowed = allowed_rise(temperature, random)
        if _retime(jobs, line, first, last, False) <= allowed and _keeps_precedence(jobs, line, first, last):
            _retime(jobs, line, first, last, True)
        else:
            _move(line, target, source, swaps)


@inner
def _move(line: JobLine, source: int, target: int, swaps: bool) -> None:
    job, direction = line.order[source], 1 if source < target else -1
    step = target - source if swaps else direction
    while source != target:
        line.order[source] = line.order[source + step]
        line.place[line.order[source]] = source
        source += step
    line.order[target], line.place[job] = job, target


@inner
def _retime(jobs: NetworkArrays, line: JobLine, first: int, last: int, keeps: bool) -> int:
    """The change in cost, after a change of the order from `first` to `last`."""
    now, change = line.end[first], 0
    for place in range(first, len(line.order)):
        job = line.order[place]
        now = max(now, jobs.release[job]) + jobs.duration[job]
        if place > last and now == line.end[place + 1]:
            break
        change += jobs.weight[job] * now - line.cost[place]
        if keeps:
            line.end[place + 1], line.cost[place] = now, jobs.weight[job] * now
    return int(change)


@inner
def _keeps_precedence(jobs: NetworkArrays, line: JobLine, first: int, last: int) -> bool:
    for place in range(first, last + 1):
        for condition in row(jobs.owned, line.order[place]):
            lacking = jobs.need[condition]
            for option in row(jobs.options, condition):
                lacking -= line.place[option] < place
            if lacking > 0:
                return False
    return True

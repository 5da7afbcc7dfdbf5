"""Simulated annealing on an order: a job moves to a place nearby, or swaps with the job there."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from orcp.compiled.intrinsics import shared_read
from orcp.compiled.kernels import Array, inner, kernel, random_below, random_unit
from orcp.search.releases.jobs import Jobs

_LEVELS = 40
_HOT, _COLD = 0.7, 0.01  # in mean durations times mean weights
_REACHES = 5  # a move goes up to 2, 4, 8, ... places
_POLL = 64  # moves between looks at the stop flag


class Line(NamedTuple):
    order: Array
    place: Array  # of each job
    end: Array  # [k]: of the first k jobs
    cost: Array  # [k]: of the job at place k


def annealed(jobs: Jobs, order: Sequence[int], moves: int, random: Array, stop: Array) -> list[int]:
    """`order` must respect precedence, and so does the result."""
    size = len(order)
    line = Line(np.array(order, np.int64), *(np.zeros(length, np.int64) for length in (size, size + 1, size)))
    line.place[line.order] = range(size)
    unit = float(jobs.duration.mean() * jobs.weight.mean())
    for temperature in np.geomspace(_HOT, _COLD, _LEVELS).tolist():
        _anneal(jobs, line, temperature * unit, moves // _LEVELS, random, stop)
    found: list[int] = line.order.tolist()
    return found


@kernel
def _anneal(jobs: Jobs, line: Line, temperature: float, moves: int, random: Array, stop: Array) -> None:
    size = len(line.order)
    _retime(jobs, line, 0, size - 1, True)
    for move in range(moves):
        if not move % _POLL and shared_read(stop):
            return
        source, reach = random_below(random, size), 2 << random_below(random, _REACHES)
        target, swaps = source + random_below(random, 2 * reach + 1) - reach, not random_below(random, 3)
        if target == source or not 0 <= target < size:
            continue
        first, last = min(source, target), max(source, target)
        _move(line, source, target, swaps)
        allowed = -temperature * math.log(random_unit(random))
        if _retime(jobs, line, first, last, False) <= allowed and _keeps_precedence(jobs, line, first, last):
            _retime(jobs, line, first, last, True)
        else:
            _move(line, target, source, swaps)


@inner
def _move(line: Line, source: int, target: int, swaps: bool) -> None:
    job, step = line.order[source], target - source if swaps else 1 if source < target else -1
    while source != target:
        line.order[source] = line.order[source + step]
        line.place[line.order[source]] = source
        source += step
    line.order[target], line.place[job] = job, target


@inner
def _retime(jobs: Jobs, line: Line, first: int, last: int, keeps: bool) -> int:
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
def _keeps_precedence(jobs: Jobs, line: Line, first: int, last: int) -> bool:
    for place in range(first, last + 1):
        job = line.order[place]
        for condition in range(jobs.first_owned[job], jobs.first_owned[job + 1]):
            lacking = jobs.need[condition]
            for entry in range(jobs.first_option[condition], jobs.first_option[condition + 1]):
                lacking -= line.place[jobs.options[entry]] < place
            if lacking > 0:
                return False
    return True

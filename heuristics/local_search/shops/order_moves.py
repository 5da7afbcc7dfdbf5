"""Kernels that swap two jobs of an order, or move one.

Either changes the loads of all positions in between by one vector: the work that enters less the work that leaves.
"""

import math
from typing import NamedTuple

from orcp.compiled.kernels import Array, inner, kernel, random_bits, random_unit


class Jobs(NamedTuple):
    work: Array  # for each job and lane. The last row is empty, and stands for no job
    date: Array
    weight: Array


class Chain(NamedTuple):
    order: Array
    load: Array  # of each lane, before each position
    end: Array  # of each position
    critical: Array  # a lane that ends only then
    best: Array  # the best order so far
    values: Array  # of `order` and of `best`
    random: Array


@inner
def _makespan(load: Array, entering: Array, leaving: Array, date: Array) -> int:
    makespan = 0
    for lane in range(len(load)):
        work = load[lane] + entering[lane] - leaving[lane]
        makespan = max(makespan, work + date[lane] if work else 0)
    return makespan


@kernel
def refresh(jobs: Jobs, chain: Chain, first: int, last: int) -> None:
    """Brings these positions up to date with the order."""
    for position in range(first, last + 1):
        before, through, work = chain.load[position], chain.load[position + 1], jobs.work[chain.order[position]]
        end = critical = 0
        for lane in range(len(work)):
            through[lane] = load = before[lane] + work[lane]
            if load and load + jobs.date[lane] > end:
                end, critical = load + jobs.date[lane], lane
        chain.end[position], chain.critical[position] = end, critical


@inner
def _change(jobs: Jobs, chain: Chain, first: int, last: int, delays: bool, advances: bool, allowed: float) -> int:
    """What it costs to delay the job at `first` to `last`, to advance the one at `last` to `first`, or both.

    It starts from an estimate in which the critical lanes stay critical. That is too low, unless such a lane is
    left empty, so the work ends as soon as the corrections take it above `allowed`.
    """
    nothing, early, late = jobs.work[-1], chain.order[first], chain.order[last]
    leaving, entering = jobs.work[early if delays else -1], jobs.work[late if advances else -1]
    change = jobs.weight[early] * (chain.end[last] - chain.end[first]) if delays else 0
    if advances:
        change += jobs.weight[late] * (_makespan(chain.load[first], entering, nothing, jobs.date) - chain.end[last])
    for position in range(first + delays, last + 1 - advances):
        lane = chain.critical[position]
        change += jobs.weight[chain.order[position]] * (entering[lane] - leaving[lane])
    for position in range(first + delays, last + 1 - advances):
        if change > allowed:
            break
        lane = chain.critical[position]
        estimate = chain.end[position] + entering[lane] - leaving[lane]
        end = _makespan(chain.load[position + 1], entering, leaving, jobs.date)
        change += jobs.weight[chain.order[position]] * (end - estimate)
    return int(change)


@inner
def _rearrange(order: Array, first: int, last: int, delays: bool, advances: bool) -> None:
    early, late = order[first], order[last]
    if not advances:
        for position in range(first, last):
            order[position] = order[position + 1]
    if not delays:
        for position in range(last, first, -1):
            order[position] = order[position - 1]
    if delays:
        order[last] = early
    if advances:
        order[first] = late


@inner
def _record(chain: Chain, change: int) -> None:
    chain.values[0] += change
    if chain.values[0] < chain.values[1]:
        chain.values[1] = chain.values[0]
        for position in range(len(chain.order)):
            chain.best[position] = chain.order[position]


@kernel
def try_moves(jobs: Jobs, chain: Chain, count: int, reach: int, temperature: float) -> None:
    """Half of them are swaps. None spans more than `reach` positions, which must be fewer than there are."""
    for _ in range(count):
        bits = random_bits(chain.random)
        span = 1 + ((bits & 0xFFFF) * reach >> 16)
        first = (bits >> 16 & 0xFFFFFFF) * (len(chain.order) - span) >> 28
        kind = bits >> 61
        last, delays, advances = first + span, kind != 0, kind != 1
        allowed = -temperature * math.log(random_unit(chain.random))
        change = _change(jobs, chain, first, last, delays, advances, allowed)
        if change <= allowed:
            _rearrange(chain.order, first, last, delays, advances)
            refresh(jobs, chain, first, last)
            _record(chain, change)

"""Annealing for a non-preemptive shop, in which each machine has a sequence of its own.

A move takes two jobs that are close on one machine, and changes their places there or on all machines.
"""

from typing import NamedTuple

import numpy as np

from heuristics.local_search.annealing.driver import Footprint, Neighbourhood, allowed_rise, anneal
from heuristics.local_search.annealing.shop_order import typical_change
from orcp.compiled.intrinsics import shared_read
from orcp.compiled.kernels import Array, inner, kernel, random_below
from orcp.compiled.running import Resources, Turns
from orcp.forms.arrays import ShopArrays
from orcp.forms.incumbent import Incumbent
from orcp.forms.shop import ShopForm
from orcp.problems.clock import Clock

_REACH = 12  # places between the two jobs
_HOT, _COLD = 6.0, 0.07  # in units of `typical_change`. One unlucky wait delays all that follows, so barriers are high
_SWAP, _BEFORE, _AFTER = range(3)


class MachineSequences(NamedTuple):
    """A row for each machine."""

    jobs: Array
    end: Array  # of each job's operation


class SequenceSearch(NamedTuple):
    current: MachineSequences
    trial: MachineSequences  # equal to `current` between moves
    best: Array  # the best `jobs` so far
    value: Array  # one cell, for `current`
    best_value: Array
    completion: Array  # room for each job's


class ShopSequences(Neighbourhood[ShopForm, SequenceSearch]):
    def __init__(self, form: ShopForm, incumbent: Incumbent) -> None:
        by_job = ShopArrays.of(form)
        # The kernels work machine by machine, so here each machine has a row.
        self.shop = by_job._replace(duration=by_job.duration.T.copy(), release=by_job.release.T.copy())
        self.form, self.unit = form, typical_change(form)
        self.reach = min(form.size - 1, _REACH)
        self.first_moves = 4000 * form.size
        self.seconds_a_move = 1e-7 + 4e-9 * form.terms

    @staticmethod
    def footprint(form: ShopForm) -> Footprint:
        return Footprint(64 * form.terms, 32 * form.terms)

    def start(self, plan: list[int]) -> SequenceSearch:
        job, machine = np.divmod(np.array(plan, np.int64), self.form.machines)
        jobs = job[np.argsort(machine, kind="stable")].reshape(self.shop.duration.shape)
        current = MachineSequences(jobs, np.zeros_like(jobs))
        for number in range(self.form.machines):
            _retime(self.shop, current, number)
        trial = MachineSequences(jobs.copy(), current.end.copy())
        value = np.array([current.end.max(axis=0) @ self.shop.weight])
        return SequenceSearch(current, trial, jobs.copy(), value, value.copy(), np.zeros_like(self.shop.weight))

    def temperatures(self, start: SequenceSearch) -> tuple[float, float]:
        return _HOT * self.unit, _COLD * self.unit

    def try_moves(self, state: SequenceSearch, temperature: float, moves: int, random: Array, stop: Array) -> None:
        _try_moves(self.shop, state, self.reach, temperature, moves, random, stop)

    def plan(self, state: SequenceSearch) -> list[int]:
        operations = state.best.T * self.form.machines + np.arange(self.form.machines)
        return list(operations.ravel().tolist())


def turns(incumbent: Incumbent, resources: Resources) -> Turns:
    return anneal(ShopSequences, incumbent, resources)


def warm() -> None:
    shop = ShopForm([[1], [2]], [[1], [0]], [1, 1], machines=1, preemptive=False)
    next(turns(Incumbent(shop, [0, 1]), Resources(Clock())))


@kernel
def _retime(shop: ShopArrays, sequences: MachineSequences, machine: int) -> None:
    duration, release, end = shop.duration[machine], shop.release[machine], sequences.end[machine]
    free = 0
    for job in sequences.jobs[machine]:
        if duration[job]:
            end[job] = free = max(free, release[job]) + duration[job]
        else:
            end[job] = release[job]


@inner
def _value(weight: Array, end: Array, completion: Array) -> int:
    completion[:] = 0
    for machine in range(len(end)):
        for job in range(len(weight)):
            completion[job] = max(completion[job], end[machine, job])
    value = 0
    for job in range(len(weight)):
        value += weight[job] * completion[job]
    return value


@inner
def _rearrange(jobs: Array, job: int, other: int, kind: int) -> None:
    """Swaps the two, or puts `job` just before or after `other` unless it is on that side already."""
    source = target = 0
    for position in range(len(jobs)):
        source += position * (jobs[position] == job)
        target += position * (jobs[position] == other)
    if kind == _SWAP:
        jobs[source], jobs[target] = other, job
    elif (kind == _BEFORE) == (target < source):
        step = 1 if source < target else -1
        for position in range(source, target, step):
            jobs[position] = jobs[position + step]
        jobs[target] = job


@inner
def _copy(source: Array, target: Array, first: int, last: int) -> None:
    for machine in range(first, last):
        for job in range(source.shape[1]):
            target[machine, job] = source[machine, job]


@inner
def _propose(shop: ShopArrays, trial: MachineSequences, reach: int, random: Array) -> tuple[int, int]:
    """Returns the range of machines that it changed."""
    machines, size = trial.jobs.shape
    machine = random_below(random, machines)
    span = 1 + random_below(random, reach)
    kind = random_below(random, 3)
    position = random_below(random, size - span)
    job, other = trial.jobs[machine, position], trial.jobs[machine, position + span]
    if kind == _BEFORE:
        job, other = other, job
    first, last = (machine, machine + 1) if random_below(random, 2) else (0, machines)
    for changed in range(first, last):
        _rearrange(trial.jobs[changed], job, other, kind)
        _retime(shop, trial, changed)
    return first, last


@kernel
def _try_moves(
    shop: ShopArrays, state: SequenceSearch, reach: int, temperature: float, moves: int, random: Array, stop: Array
) -> None:
    for _ in range(moves):
        if shared_read(stop):
            return
        first, last = _propose(shop, state.trial, reach, random)
        value = _value(shop.weight, state.trial.end, state.completion)
        is_taken = value - state.value[0] <= allowed_rise(temperature, random)
        source, target = (state.trial, state.current) if is_taken else (state.current, state.trial)
        _copy(source.jobs, target.jobs, first, last)
        _copy(source.end, target.end, first, last)
        if is_taken:
            state.value[0] = value
        if value < state.best_value[0]:
            state.best_value[0] = value
            _copy(state.current.jobs, state.best, 0, len(state.best))

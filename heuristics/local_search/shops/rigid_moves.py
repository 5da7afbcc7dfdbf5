"""Kernels for a shop that cannot preempt, in which each machine has a sequence of its own.

A move takes two jobs that are close on one machine, and changes their places there or on all machines.
"""

import math
from typing import NamedTuple

from orcp.compiled.kernels import Array, inner, kernel, random_below, random_unit

_SWAP, _BEFORE, _AFTER = range(3)


class Operations(NamedTuple):
    duration: Array  # for each machine and job
    release: Array
    weight: Array


class Sequences(NamedTuple):
    """A row for each machine."""

    jobs: Array
    end: Array  # of each job's operation


class Walk(NamedTuple):
    current: Sequences
    trial: Sequences  # equal to `current` between moves
    best: Array
    values: Array  # of `current` and of `best`
    completion: Array  # room for each job's
    random: Array


@kernel
def retime(operations: Operations, sequences: Sequences, machine: int) -> None:
    duration, release, end, free = operations.duration[machine], operations.release[machine], sequences.end[machine], 0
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
def _propose(operations: Operations, trial: Sequences, reach: int, random: Array) -> tuple[int, int]:
    """Returns the range of machines that it changed."""
    machines, size = trial.jobs.shape
    machine, span, kind = random_below(random, machines), 1 + random_below(random, reach), random_below(random, 3)
    position = random_below(random, size - span)
    job, other = trial.jobs[machine, position], trial.jobs[machine, position + span]
    if kind == _BEFORE:
        job, other = other, job
    first, last = (machine, machine + 1) if random_below(random, 2) else (0, machines)
    for changed in range(first, last):
        _rearrange(trial.jobs[changed], job, other, kind)
        retime(operations, trial, changed)
    return first, last


@kernel
def try_moves(operations: Operations, walk: Walk, count: int, reach: int, temperature: float) -> None:
    for _ in range(count):
        first, last = _propose(operations, walk.trial, reach, walk.random)
        value = _value(operations.weight, walk.trial.end, walk.completion)
        taken = value - walk.values[0] <= -temperature * math.log(random_unit(walk.random))
        source, target = (walk.trial, walk.current) if taken else (walk.current, walk.trial)
        _copy(source.jobs, target.jobs, first, last)
        _copy(source.end, target.end, first, last)
        if taken:
            walk.values[0] = value
        if value < walk.values[1]:
            walk.values[1] = value
            _copy(walk.current.jobs, walk.best, 0, len(walk.best))

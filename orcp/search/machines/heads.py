"""Heads: the earliest starts that a state leaves, if there were machines enough. And when the machines can open."""

from typing import NamedTuple

import numpy as np

from orcp.compiled.kernels import Array, inner, row, zeros
from orcp.search.machines.jobs import Jobs
from orcp.search.machines.states import FREE, NEVER, NOBODY, Cursor, free_times, holds, running_jobs, started_jobs


class Heads(NamedTuple):
    start: Array  # of the unstarted jobs
    end: Array  # of all jobs, and 0 for the finished
    # The i-th machine to take a further job does so no sooner than the i-th is free, or than the i-th least head.
    opening: Array

    @staticmethod
    def of(jobs: Jobs) -> "Heads":
        return Heads(**zeros("start end", len(jobs.topological)), opening=np.zeros(jobs.machines, np.int64))


@inner
def find_heads(jobs: Jobs, cursor: Cursor, state: Array, earliest: Array, heads: Heads) -> None:
    """The cursor is at the state. No job starts before its time in `earliest`."""
    network, started = jobs.network, started_jobs(jobs, state)
    free, running = free_times(jobs, state), running_jobs(jobs, state)
    for job in range(len(heads.end)):
        heads.end[job] = 0 if holds(started, job) else NEVER
    for machine in range(jobs.machines):
        if running[machine] != NOBODY:
            heads.end[running[machine]] = free[machine]
    # Ends only fall, from NEVER. So jobs on a cycle never justify one another.
    has_fallen = True
    while has_fallen:
        has_fallen = False
        for job in jobs.topological:
            if holds(started, job):
                continue
            head = max(state[FREE], earliest[job])
            if cursor.blocked[job]:
                for condition in row(network.owned, job):
                    if cursor.lack[condition] > 0:
                        head = max(head, _kth_end(heads.end, row(network.options, condition), network.need[condition]))
            heads.start[job] = head
            if head + network.duration[job] < heads.end[job]:
                heads.end[job], has_fallen = head + network.duration[job], not jobs.is_acyclic
    _open_machines(jobs, state, heads)


@inner
def _kth_end(end: Array, options: Array, need: int) -> int:
    time = -1
    while need > 0:
        following, ties = NEVER, 0
        for option in options:
            if time < end[option] <= following:
                following, ties = end[option], ties + 1 if end[option] == following else 1
        time, need = following, need - max(1, ties)
    return time


@inner
def _open_machines(jobs: Jobs, state: Array, heads: Heads) -> None:
    opening, started = heads.opening, started_jobs(jobs, state)
    opening[:] = NEVER
    for job in range(jobs.timed):
        head = heads.start[job]
        if head < opening[jobs.machines - 1] and not holds(started, job):
            for machine in range(jobs.machines):
                opening[machine], head = min(opening[machine], head), max(opening[machine], head)
    for machine in range(jobs.machines):
        opening[machine] = max(opening[machine], state[FREE + machine])

"""Dominance between states with the same started jobs.

Let the *delay* be the most by which A is later than B: on a machine, or with a job that is running in A. Whatever
follows B can follow A that much later, and then costs at most the delay times the waiting weight more. So B is dropped
if A costs less even so. For a makespan B is dropped if there is no delay, since both are within the target so far.

Equal cost is enough only between equal states. Otherwise the schedule that replaces B's might leave the time windows
of a branch, and be dropped in another branch for B's sake.
"""

import numpy as np

from orcp.compiled.kernels import Array, hashed, inner, kernel
from orcp.search.machines.jobs import Jobs
from orcp.search.machines.states import COST, FREE, NOBODY, WAITING, free_times, running_jobs

_RIVALS = 128  # that a state is compared with, so that a large set of undominated ones does not take its square


def undominated(jobs: Jobs, states: Array) -> Array:
    states = _compared_from(jobs, states, FREE)
    is_time_settled_by_the_set = jobs.machines == 1 and not jobs.last_release
    return states if is_time_settled_by_the_set else _compared_from(jobs, states, FREE + 2 * jobs.machines)


def _compared_from(jobs: Jobs, states: Array, first_column: int) -> Array:
    """States are compared if they agree from this column on. The array is reused."""
    latest = np.full(2 << len(states).bit_length(), NOBODY, np.int32)
    earlier, is_kept = np.empty(len(states), np.int32), np.ones(len(states), bool)
    return states[: _drop_dominated(jobs, states, first_column, latest, earlier, is_kept)]


@kernel
def _drop_dominated(jobs: Jobs, states: Array, first_column: int, latest: Array, earlier: Array, is_kept: Array) -> int:
    """A hash table with chains: `latest` has each slot's last state, and `earlier` the one before each."""
    for number in range(len(states)):
        state, digest = states[number], np.uint64(0)
        for column in range(first_column, len(state)):
            digest = hashed(digest, state[column])
        slot = np.int64(digest >> np.uint64(33)) & (len(latest) - 1)
        rival, tries = latest[slot], _RIVALS
        while rival != NOBODY and tries and is_kept[number]:
            if is_kept[rival] and _agree(states[rival], state, first_column):
                is_kept[number] = not _dominates(jobs, states[rival], state, first_column == FREE)
                is_kept[rival] = not (is_kept[number] and _dominates(jobs, state, states[rival], False))
            rival, tries = earlier[rival], tries - 1
        if is_kept[number]:
            earlier[number], latest[slot] = latest[slot], number
    count = 0
    for number in range(len(states)):
        if is_kept[number]:
            for column in range(states.shape[1]):
                states[count, column] = states[number, column]
            count += 1
    return count


@inner
def _agree(one: Array, other: Array, first_column: int) -> bool:
    differences = 0
    for column in range(first_column, len(one)):
        differences |= one[column] ^ other[column]
    return not differences


@inner
def _dominates(jobs: Jobs, one: Array, other: Array, are_equal: bool) -> bool:
    if not jobs.is_makespan and one[COST] >= other[COST]:
        return bool(are_equal and one[COST] == other[COST])
    free, running, delay = free_times(jobs, one), running_jobs(jobs, one), 0
    their_free, their_running = free_times(jobs, other), running_jobs(jobs, other)
    for machine in range(jobs.machines):
        delay = max(delay, free[machine] - their_free[machine])
        if running[machine] != NOBODY:
            their_end = their_free[0]
            for theirs in range(jobs.machines):
                their_end = their_free[theirs] if their_running[theirs] == running[machine] else their_end
            delay = max(delay, free[machine] - their_end)
    return not delay if jobs.is_makespan else bool(one[COST] + delay * one[WAITING] < other[COST])

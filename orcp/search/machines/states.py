"""States, and the transition that starts one more job.

A state is a row of integers. It has the set of started jobs, the time at which each machine is free, earliest first,
and on each machine the job that is still running there, if another job awaits it. *Now* is when the first machine is
free. A started job counts as *finished* unless it is listed as running. A job is *awaited* while it is an option of a
condition that the finished jobs do not meet.

Jobs without length are never chosen. Each joins the set as soon as now reaches its completion: every job that starts
later also ends later, so nothing can bring that completion forward any more.
"""

from typing import NamedTuple

import numpy as np

from orcp.compiled.intrinsics import trailing_zeros
from orcp.compiled.kernels import Array, inline, inner, row, zeros
from orcp.forms.network import Network
from orcp.forms.timeline import earliest
from orcp.search.machines.jobs import Jobs

# COST is what the started jobs pay, or their latest end. WAITING is the weight of the others. JOB was started last.
# From FREE on come the machines' times, then their running jobs, and then a bit for each started job.
COST, BOUND, WAITING, PARENT, JOB, FREE = range(6)
NOBODY = -1
NEVER = 2**62


def root_of(network: Network) -> Array:
    """A layer of one state."""
    done = np.zeros(64 * (network.size // 64 + 1), bool)
    done[: network.size] = [end == 0 and not length for end, length in zip(earliest(network).end, network.duration)]
    waiting = sum(weight for weight, is_done in zip(network.weight, done) if not is_done)
    machines = [0] * network.machines + [NOBODY] * network.machines
    started = np.packbits(done, bitorder="little").view("<i8").tolist()
    return np.array([[0, 0, waiting, NOBODY, NOBODY, *machines, *started]], np.int64)


@inline
def free_times(jobs: Jobs, state: Array) -> Array:
    return state[FREE : FREE + jobs.machines]


@inline
def running_jobs(jobs: Jobs, state: Array) -> Array:
    return state[FREE + jobs.machines : FREE + 2 * jobs.machines]


@inline
def started_jobs(jobs: Jobs, state: Array) -> Array:
    return state[FREE + 2 * jobs.machines :]


@inner
def holds(bits: Array, job: int) -> bool:
    return bool((bits[job >> 6] >> (job & 63)) & 1)


@inner
def flip(bits: Array, job: int) -> None:
    bits[job >> 6] ^= 1 << (job & 63)


@inner
def finished_word(jobs: Jobs, state: Array, word: int) -> int:
    """The bits of 64 jobs."""
    bits: int = started_jobs(jobs, state)[word]
    for job in running_jobs(jobs, state):
        if job >> 6 == word:
            bits ^= 1 << (job & 63)
    return bits


class Cursor(NamedTuple):
    """What follows from a set of finished jobs. Neighbouring states differ in few, so it is carried along."""

    finished: Array
    lack: Array  # how many more options each condition needs
    blocked: Array  # how many of each job's conditions are unmet
    start: Array  # `run_until` notes here when each job that it frees could start
    stack: Array

    @staticmethod
    def of(jobs: Jobs) -> "Cursor":
        network, size = jobs.network, len(jobs.topological)
        finished = np.zeros(size // 64 + 1, np.int64)
        return Cursor(finished, network.need.copy(), network.owned.sizes, **zeros("start stack", size))


@inner
def move_to(jobs: Jobs, cursor: Cursor, state: Array) -> None:
    network = jobs.network
    for word in range(len(cursor.finished)):
        wanted = finished_word(jobs, state, word)
        changed, cursor.finished[word] = wanted ^ cursor.finished[word], wanted
        while changed:
            bit = trailing_zeros(changed)
            changed &= changed - 1
            sign = 1 if (wanted >> bit) & 1 else -1
            for condition in row(network.served, 64 * word + bit):
                was_unmet = cursor.lack[condition] > 0
                cursor.lack[condition] -= sign
                if was_unmet != (cursor.lack[condition] > 0):
                    cursor.blocked[network.owner[condition]] -= sign


@inner
def is_awaited(jobs: Jobs, cursor: Cursor, job: int) -> bool:
    for condition in row(jobs.network.served, job):  # noqa: SIM110
        if cursor.lack[condition] > 0:
            return True
    return False


@inner
def charged(jobs: Jobs, cost: int, weight: int, end: int) -> int:
    """The cost with more weight that completes at `end`."""
    return (max(cost, end) if weight else cost) if jobs.is_makespan else cost + weight * end


@inner
def run_until(jobs: Jobs, cursor: Cursor, state: Array, until: int) -> tuple[int, int]:
    """Lets time pass in the cursor, without starting anything. Returns the cost and the waiting weight by then."""
    network, cost, waiting = jobs.network, state[COST], state[WAITING]
    free, running = free_times(jobs, state), running_jobs(jobs, state)
    while True:
        time, first = until + 1, NOBODY
        for machine in range(jobs.machines):
            if running[machine] != NOBODY and free[machine] < time and not holds(cursor.finished, running[machine]):
                time, first = free[machine], running[machine]
        for job in jobs.dated:
            if network.release[job] < time and not cursor.blocked[job] and not holds(cursor.finished, job):
                time, first = network.release[job], job
        if first == NOBODY:
            return cost, waiting
        weight = _finish(jobs, cursor, first, time)
        cost, waiting = charged(jobs, cost, weight, time), waiting - weight


@inner
def _finish(jobs: Jobs, cursor: Cursor, first: int, time: int) -> int:
    """And all jobs without length that complete with it. Returns the weight of those without length."""
    network, weight, count = jobs.network, 0, 1
    cursor.stack[0] = first
    while count:
        count -= 1
        job = cursor.stack[count]
        flip(cursor.finished, job)
        weight += network.weight[job] if job >= jobs.timed else 0
        for condition in row(network.served, job):
            cursor.lack[condition] -= 1
            if cursor.lack[condition]:
                continue
            owner = network.owner[condition]
            cursor.blocked[owner] -= 1
            if not cursor.blocked[owner]:
                cursor.start[owner] = max(time, network.release[owner])
                if owner >= jobs.timed and network.release[owner] <= time:
                    cursor.stack[count] = owner
                    count += 1
    return weight


@inner
def start_job(jobs: Jobs, cursor: Cursor, state: Array, job: int, start: int, child: Array) -> None:
    """On the first machine. Jobs are chosen in the order of their starts, so no machine is free before `start`."""
    move_to(jobs, cursor, state)
    for column in range(len(state)):
        child[column] = state[column]
    free, running, started = free_times(jobs, child), running_jobs(jobs, child), started_jobs(jobs, child)
    weight, end = jobs.network.weight[job], start + jobs.network.duration[job]
    child[JOB], free[0], running[0] = job, end, job
    child[COST], child[WAITING] = charged(jobs, state[COST], weight, end), state[WAITING] - weight
    now = end if jobs.machines == 1 else max(start, min(end, free[1]))
    child[COST], child[WAITING] = run_until(jobs, cursor, child, now)
    flip(started, job)
    for word in range(len(started)):
        started[word] |= cursor.finished[word]
    for machine in range(jobs.machines):
        free[machine] = max(free[machine], now)
        if running[machine] != NOBODY and (free[machine] == now or not is_awaited(jobs, cursor, running[machine])):
            running[machine] = NOBODY
    _sort_machines(free, running)


@inner
def _sort_machines(free: Array, running: Array) -> None:
    for last in range(1, len(free)):
        for later in range(last, 0, -1):
            earlier = later - 1
            if (free[earlier], running[earlier]) <= (free[later], running[later]):
                break
            free[earlier], free[later] = free[later], free[earlier]
            running[earlier], running[later] = running[later], running[earlier]

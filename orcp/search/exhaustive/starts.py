"""Branch and bound over active schedules: for releases, several machines, and non-preemptive shops.

Nothing starts next that would leave room for something else to finish first (Giffler and Thompson). Both searches look
only below a value to beat, and return that value if there is nothing; or UNKNOWN once they have used up their nodes.
"""

from orcp.compiled.intrinsics import trailing_zeros
from orcp.compiled.kernels import Array, inner, kernel
from orcp.search.exhaustive.subsets import NEVER, holds_enough

DURATION, WEIGHT, RELEASE, AFTER_ALL, AFTER_ANY, NEED = range(6)  # the rows of `jobs`
# The columns of `frames`, which has a row for each depth. From _TIMES on: each machine's time, then each job's end.
_DONE, _COST, _NOW, _MACHINE, _OPEN, _TIMES = range(6)
UNKNOWN = -1


@inner
def _has(jobs: int, job: int) -> int:
    return (jobs >> job) & 1


@inner
def _take_open_job(frame: Array) -> int:
    job = trailing_zeros(frame[_OPEN])
    frame[_OPEN] ^= 1 << job
    return job


@kernel
def best_schedule(
    jobs: Array, machines: int, is_makespan: bool, best: int, nodes: int, frames: Array, starts: Array
) -> int:
    """Jobs by start time, each as early as that order allows."""
    size, depth = jobs.shape[1], 0
    frames[0, :] = 0
    frames[0, _OPEN] = _next_jobs(jobs, machines, is_makespan, best, frames[0], starts[0])
    while depth >= 0 and nodes > 0:
        frame, child = frames[depth], frames[depth + 1]
        if not frame[_OPEN]:
            depth -= 1
            continue
        job = _take_open_job(frame)
        start, end = starts[depth, job], starts[depth, job] + jobs[DURATION, job]
        for column in range(_TIMES, _TIMES + machines + size):
            child[column] = frame[column]
        child[_DONE] = frame[_DONE] | (1 << job)
        child[_NOW] = start
        child[_TIMES + machines + job] = end
        child[_COST] = max(frame[_COST], end) if is_makespan else frame[_COST] + jobs[WEIGHT, job] * end
        if end > start:
            _occupy_first_machine(child[_TIMES : _TIMES + machines], end)
        if depth + 1 == size:
            best = min(best, child[_COST])
        else:
            child[_OPEN] = _next_jobs(jobs, machines, is_makespan, best, child, starts[depth + 1])
            depth, nodes = depth + 1, nodes - 1
    return best if depth < 0 else UNKNOWN


@inner
def _occupy_first_machine(free: Array, end: int) -> None:
    """The machines stay in the order in which they become free."""
    free[0] = end
    for machine in range(1, len(free)):
        free[machine - 1], free[machine] = min(free[machine - 1], free[machine]), max(free[machine - 1], free[machine])


@inner
def _next_jobs(jobs: Array, machines: int, is_makespan: bool, best: int, frame: Array, start: Array) -> int:
    """A mask of the jobs that may start next, with their starts. It is empty if the node cannot beat `best`."""
    done, now, ends = frame[_DONE], frame[_NOW], frame[_TIMES + machines :]
    available, soonest, soonest_end = 0, 0, NEVER
    bound, work = frame[_COST], 0
    for job in range(jobs.shape[1]):
        if _has(done, job):
            continue
        length = jobs[DURATION, job]
        start[job] = max(now, jobs[RELEASE, job], frame[_TIMES] if length else 0)
        bound = max(bound, start[job] + length) if is_makespan else bound + jobs[WEIGHT, job] * (start[job] + length)
        work += length
        if _is_enabled(jobs, job, done):
            start[job] = _once_enabled(jobs, job, done, ends, start[job])
            available |= 1 << job
            if start[job] + length < soonest_end:
                soonest, soonest_end = job, start[job] + length
    for machine in range(machines):
        work += max(now, frame[_TIMES + machine])
    if bound >= best or (is_makespan and work > machines * (best - 1)) or not available:
        return 0
    for job in range(jobs.shape[1]):
        if start[job] >= soonest_end and job != soonest:
            available &= ~(1 << job)
    return available


@inner
def _is_enabled(jobs: Array, job: int, complete: int) -> bool:
    return (jobs[AFTER_ALL, job] & ~complete) == 0 and holds_enough(complete, jobs[AFTER_ANY, job], jobs[NEED, job])


@inner
def _once_enabled(jobs: Array, job: int, done: int, ends: Array, start: int) -> int:
    """The first time from `start` on at which enough of the started jobs are complete."""
    while jobs[AFTER_ALL, job] | jobs[AFTER_ANY, job]:
        complete, next_end = 0, NEVER
        for other in range(jobs.shape[1]):
            if _has(done, other):
                complete |= (ends[other] <= start) << other
                next_end = min(next_end, ends[other]) if ends[other] > start else next_end
        if _is_enabled(jobs, job, complete):
            break
        start = next_end
    return start


@kernel
def best_nonpreemptive_shop(
    duration: Array, release: Array, weight: Array, best: int, nodes: int, frames: Array, left: Array
) -> int:
    """Machines never wait for one another, so the one that can end an operation soonest chooses next.

    `left` has, for each depth and machine, a mask of the jobs that are still to do.
    """
    size, machines = duration.shape
    depth = 0
    frames[0, :], left[0, :] = 0, 0
    for job in range(size):
        for machine in range(machines):
            left[0, machine] |= (duration[job, machine] > 0) << job
            end = release[job, machine] + duration[job, machine]
            frames[0, _TIMES + machines + job] = max(frames[0, _TIMES + machines + job], end)
    best = _next_operations(duration, release, weight, best, frames[0], left[0])
    while depth >= 0 and nodes > 0:
        frame, child = frames[depth], frames[depth + 1]
        if not frame[_OPEN]:
            depth -= 1
            continue
        job = _take_open_job(frame)
        for column in range(_TIMES, _TIMES + machines + size):
            child[column] = frame[column]
        for machine in range(machines):
            left[depth + 1, machine] = left[depth, machine]
        machine = frame[_MACHINE]
        left[depth + 1, machine] ^= 1 << job
        child[_TIMES + machine] = max(frame[_TIMES + machine], release[job, machine]) + duration[job, machine]
        child[_TIMES + machines + job] = max(child[_TIMES + machines + job], child[_TIMES + machine])
        depth, nodes = depth + 1, nodes - 1
        best = _next_operations(duration, release, weight, best, child, left[depth])
    return best if depth < 0 else UNKNOWN


@inner
def _next_operations(duration: Array, release: Array, weight: Array, best: int, frame: Array, left: Array) -> int:
    """Notes in the frame which machine chooses, and among which jobs. Returns the value to beat."""
    size, machines = duration.shape
    frame[_OPEN] = 0
    bound, soonest_end = 0, NEVER
    for job in range(size):
        end = frame[_TIMES + machines + job]
        for machine in range(machines):
            if _has(left[machine], job):
                own = max(frame[_TIMES + machine], release[job, machine]) + duration[job, machine]
                end = max(end, own)
                if own < soonest_end:
                    soonest_end, frame[_MACHINE] = own, machine
        bound += weight[job] * end
    if soonest_end == NEVER:
        return min(best, bound)
    if bound >= best:
        return best
    for job in range(size):
        if _has(left[frame[_MACHINE]], job) and release[job, frame[_MACHINE]] < soonest_end:
            frame[_OPEN] |= 1 << job
    return best


def frame_width(size: int, machines: int) -> int:
    return _TIMES + machines + size

"""Energetic reasoning: can the jobs that a state leaves end by a target?

Each job has a head and a deadline. Whatever work cannot be done before a head must fit into the machines' time after
it, and whatever cannot be done after a deadline must fit before it.
"""

from orcp.compiled.kernels import Array, inner, row
from orcp.search.machines.heads import Heads
from orcp.search.machines.jobs import Jobs
from orcp.search.machines.states import Cursor, holds, started_jobs

INFEASIBLE = -1


@inner
def find_deadlines(jobs: Jobs, cursor: Cursor, heads: Heads, target: int, deadline: Array) -> bool:
    """If only as many options can end in time as are needed, all of them must. False if fewer can."""
    network = jobs.network
    deadline[:] = target
    for job in jobs.topological[::-1]:
        if heads.end[job] > deadline[job]:
            return False
        if not cursor.blocked[job]:
            continue
        latest_start = deadline[job] - network.duration[job]
        for condition in row(network.owned, job):
            timely = 0
            for option in row(network.options, condition):
                timely += heads.end[option] <= latest_start
            if timely == network.need[condition]:
                for option in row(network.options, condition):
                    if heads.end[option] <= latest_start:
                        deadline[option] = min(deadline[option], latest_start)
    return True


@inner
def list_unstarted(jobs: Jobs, state: Array, order: Array, unstarted: Array) -> int:
    count = 0
    for job in order:
        unstarted[count] = job
        count += not holds(started_jobs(jobs, state), job)
    return count


@inner
def spare_time(jobs: Jobs, heads: Heads, deadline: Array, unstarted: Array, target: int) -> int:
    """The least time that the machines can idle after any head, or INFEASIBLE."""
    duration, least = jobs.network.duration, _spare_after(jobs, heads, unstarted, 0, target)
    for job in unstarted:
        if least < 0:
            break
        if heads.start[job] > heads.opening[0]:
            least = min(least, _spare_after(jobs, heads, unstarted, heads.start[job], target))
        if deadline[job] < target:
            spare = 0
            for opening in heads.opening:
                spare += max(0, deadline[job] - opening)
            for other in unstarted:
                spare -= min(max(deadline[job] - deadline[other] + duration[other], 0), duration[other])
            least = least if spare >= 0 else INFEASIBLE
    return max(least, INFEASIBLE)


@inner
def _spare_after(jobs: Jobs, heads: Heads, unstarted: Array, time: int, target: int) -> int:
    spare = 0
    for opening in heads.opening:
        spare += max(0, target - max(time, opening))
    for job in unstarted:
        spare -= min(max(heads.end[job] - time, 0), jobs.network.duration[job])
    return spare

"""Which jobs are worth starting next. From every state, some best continuation breaks none of these rules.

1. A job without weight that nothing awaits goes last, where it harms nobody.
2. A job does not go next if another could end by its start. That one fits into the gap, and delays nothing.
3. A job that nothing awaits does not go next if one with a lower number is as long, and can start as early.
   That one is at least as heavy, so the two can swap places.

Mending a breach of rule 2 or 3 gives a first job that starts earlier, or as early with a lower number. So it ends.
"""

from typing import NamedTuple

from orcp.compiled.kernels import Array, inner, zeros
from orcp.search.machines.jobs import Jobs
from orcp.search.machines.states import FREE, NEVER, Cursor, holds, is_awaited, move_to, run_until, started_jobs


class Moves(NamedTuple):
    job: Array
    start: Array
    rival_start: Array  # for each length class, the earliest start of the jobs met so far

    @staticmethod
    def of(jobs: Jobs) -> "Moves":
        return Moves(**zeros("job start rival_start", len(jobs.topological)))


@inner
def list_moves(jobs: Jobs, cursor: Cursor, state: Array, moves: Moves) -> tuple[int, int]:
    """Returns how many there are; and the objective if no further job is needed, else NEVER."""
    network, started, start = jobs.network, started_jobs(jobs, state), cursor.start
    move_to(jobs, cursor, state)
    for job in range(jobs.timed):
        start[job] = NEVER if cursor.blocked[job] or holds(started, job) else max(state[FREE], network.release[job])
    cost, waiting = run_until(jobs, cursor, state, NEVER)
    move_to(jobs, cursor, state)

    available, first_end = 0, NEVER
    for job in range(jobs.timed):
        if start[job] < NEVER and (network.weight[job] or is_awaited(jobs, cursor, job)):
            moves.job[available] = job
            available += 1
            first_end = min(first_end, start[job] + network.duration[job])
            moves.rival_start[jobs.length_class[job]] = NEVER
    count = 0
    for job in moves.job[:available]:
        alike = jobs.length_class[job]
        if start[job] < first_end and (start[job] < moves.rival_start[alike] or is_awaited(jobs, cursor, job)):
            moves.job[count], moves.start[count] = job, start[job]
            count += 1
        moves.rival_start[alike] = min(moves.rival_start[alike], start[job])
    return count, NEVER if waiting else cost

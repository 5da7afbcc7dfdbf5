"""Feasibility and value of a schedule on identical machines."""

from orcp.problems.numbers import Number
from orcp.problems.scheduling import SchedulingInstance
from orcp.problems.solutions import Piece, Schedule
from verify.pieces import overlaps, sound_pieces, work_faults
from verify.precedence import Times, precedence_faults


def judge_schedule(instance: SchedulingInstance, schedule: Schedule) -> tuple[Number | None, list[str]]:
    faults: list[str] = []
    work: dict[str, list[Piece]] = {job.id: [] for job in instance.jobs}
    for piece in sound_pieces(schedule.pieces, work, instance.machines, faults):
        work[piece.job].append(piece)
    start: Times = {}
    end: Times = {}
    for job in instance.jobs:
        pieces = work[job.id]
        if not pieces:
            faults.append(f"job {job.id!r} is not scheduled")
            continue
        faults += work_faults(f"job {job.id!r}", pieces, job.duration, job.release, instance.preemption)
        faults += [f"job {job.id!r} runs twice at time {second.start}" for _, second in overlaps(pieces)]
        start[job.id], end[job.id] = pieces[0].start, max(piece.end for piece in pieces)
    faults += precedence_faults(instance, start, end)
    if len(end) < len(instance.jobs):
        return None, faults
    if instance.objective == "makespan":
        return max(end.values(), default=0), faults
    return sum(job.weight * end[job.id] for job in instance.jobs), faults

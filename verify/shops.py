"""Feasibility and value of a concurrent open shop schedule."""

from collections import defaultdict

from orcp.problems.numbers import Number
from orcp.problems.shop import ShopInstance
from orcp.problems.solutions import Schedule
from verify.pieces import sound_pieces, work_faults


def judge_shop(instance: ShopInstance, schedule: Schedule) -> tuple[Number | None, list[str]]:
    faults: list[str] = []
    work = defaultdict(list)
    for piece in sound_pieces(schedule.pieces, {job.id for job in instance.jobs}, instance.machines, faults):
        if piece.end > piece.start:  # an operation of length 0 completes at its release, piece or not
            work[piece.job, piece.machine].append(piece)
    value: Number = 0
    all_present = True
    for job in instance.jobs:
        completion: Number = 0
        for machine, (duration, release) in enumerate(zip(job.durations, job.releases)):
            pieces = work.get((job.id, machine), [])
            if duration or pieces:
                name = f"job {job.id!r} on machine {machine}"
                faults += work_faults(name, pieces, duration, release, instance.preemption)
                all_present &= bool(pieces)
            completion = max(completion, release, *(piece.end for piece in pieces))
        value += job.weight * completion
    return value if all_present else None, faults

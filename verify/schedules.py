"""Feasibility and value of a schedule on identical machines."""

from collections import defaultdict
from collections.abc import Iterator

from orcp.problems.numbers import Number
from orcp.problems.scheduling import SchedulingInstance
from orcp.problems.solutions import Piece, Schedule
from verify.pieces import overlaps, sound_pieces, work_faults

Times = dict[str, Number]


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
    faults += _precedence_faults(instance, start, end)
    if len(end) < len(instance.jobs):
        return None, faults
    if instance.objective == "makespan":
        return max(end.values(), default=0), faults
    return sum(job.weight * end[job.id] for job in instance.jobs), faults


def _precedence_faults(instance: SchedulingInstance, start: Times, end: Times) -> Iterator[str]:
    # Each job lists, by kind, the predecessors that complete in time; it is founded once enough of them are.
    lacking: dict[str, list[int]] = {}
    supports = defaultdict(list)
    for job in instance.jobs:
        lacking[job.id] = [0, 0]  # a job that is already reported is not blamed again, nor are its successors
        if job.id not in start:
            continue
        begin = start[job.id]
        late = [other for other in job.after_all if other not in end or end[other] > begin]
        timely = [other for other in job.after_any if other in end and end[other] <= begin]
        need = job.need if job.after_any else 0
        for other in late:
            yield f"job {job.id!r} starts at {begin}, before its predecessor {other!r} completes"
        if len(timely) < need:
            yield (
                f"job {job.id!r} starts at {begin}, when {len(timely)} of its after_any jobs "
                f"are complete; it needs {need}"
            )
        elif not late:
            lacking[job.id] = [len(job.after_all), need]
            for kind, others in enumerate((job.after_all, timely)):
                for other in others:
                    supports[other].append((job.id, kind))
    founded = [name for name, lack in lacking.items() if not any(lack)]
    for name in founded:
        del lacking[name]
    while founded:
        for name, kind in supports.pop(founded.pop(), ()):
            if name in lacking:
                lacking[name][kind] -= 1
                if max(lacking[name]) <= 0:
                    del lacking[name]
                    founded.append(name)
    for name in lacking:
        yield f"job {name!r} rests on a circle of jobs that only justify one another"

"""Whether each job of a schedule starts after what it waits for, and not merely in a circle of instants."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterator

from orcp.problems.formulas import Condition, conjuncts, named_in
from orcp.problems.numbers import Number
from orcp.problems.scheduling import Job, SchedulingInstance

Times = dict[str, Number]


def holds(formula: Condition, is_complete: Callable[[str], bool]) -> bool:
    if isinstance(formula, str):
        return is_complete(formula)
    return sum(holds(part, is_complete) for part in formula.parts) >= formula.need


def precedence_faults(instance: SchedulingInstance, start: Times, end: Times) -> Iterator[str]:
    """Only a zero-length job that shares its instant with what it waits for can be part of a circle."""
    doubtful: dict[str, Job] = {}
    for job in instance.jobs:
        if job.id in start and (job.after_all or job.after_any or job.after):
            faults = list(_unmet(job, start[job.id], end, ()))
            yield from faults
            if not faults and end[job.id] == start[job.id]:
                doubtful[job.id] = job
    for name in _unfounded(doubtful, end):
        yield f"job {name!r} rests on a circle of jobs that only justify one another"


def _unmet(job: Job, begin: Number, end: Times, doubtful: Container[str]) -> Iterator[str]:
    def is_complete(other: str) -> bool:
        return other in end and end[other] <= begin and other not in doubtful

    for other in job.after_all:
        if not is_complete(other):
            yield f"job {job.id!r} starts at {begin}, before its predecessor {other!r} completes"
    if job.after_any and (count := sum(map(is_complete, job.after_any))) < job.need:
        yield f"job {job.id!r} starts at {begin}, when {count} of its after_any jobs are complete; it needs {job.need}"
    for clause in conjuncts(job.after):
        if not holds(clause, is_complete):
            yield f"job {job.id!r} starts at {begin}, before its prerequisite {str(clause)!r} is met"


def _unfounded(doubtful: dict[str, Job], end: Times) -> list[str]:
    """Clear one job after another, each on the strength of jobs that are no longer in doubt."""
    waiters = defaultdict(list)
    for job in doubtful.values():
        for other in (*job.after_all, *job.after_any, *named_in(job.after)):
            if other in doubtful:
                waiters[other].append(job.id)
    pending = dict.fromkeys(doubtful)
    while pending:
        waiting, pending = pending, {}
        for name in waiting:
            if name in doubtful and not any(_unmet(doubtful[name], end[name], end, doubtful)):
                del doubtful[name]
                pending.update(dict.fromkeys(waiters[name]))
    return list(doubtful)

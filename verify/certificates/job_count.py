"""Makespan without preemption: some machines must take more of the long jobs than others.

Whatever the schedule, each job has a piece of known least length after `time`, on one machine. Of the k = qm + r
`longest` pieces, the a `machines` that hold most have at least aq + min(a, r). These are no shorter than the
shortest that many, so one of those machines works for at least their sum over a.
"""

from fractions import Fraction

from orcp.problems.instances import Instance
from orcp.problems.numbers import Number
from orcp.problems.scheduling import SchedulingInstance
from verify.budget import Budget
from verify.certificates.entries import Content, Rejected, natural, number
from verify.tasks import earliest_starts, tasks_of


def job_count_bound(instance: Instance, content: Content, budget: Budget) -> Number:
    if not isinstance(instance, SchedulingInstance) or (instance.objective, instance.preemption) != (
        "makespan",
        "none",
    ):
        raise Rejected("a count of jobs bounds only a makespan without preemption")
    time, longest, fullest = number(content, "time"), natural(content, "longest", 1), natural(content, "machines", 1)
    tasks = tasks_of(instance)
    budget.spend(len(tasks))
    after = (min(t.duration, (start or 0) + t.duration - time) for start, t in zip(earliest_starts(tasks), tasks))
    pieces = sorted((piece for piece in after if piece > 0), reverse=True)
    if longest > len(pieces) or fullest > instance.machines:
        raise Rejected("it counts more jobs or machines than there are")
    each, extra = divmod(longest, instance.machines)
    held = fullest * each + min(fullest, extra)
    return time + Fraction(sum(pieces[longest - held : longest]), fullest)

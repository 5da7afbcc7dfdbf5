"""Makespan: work that no schedule can have done by some time must fit on the machines after it."""

from fractions import Fraction

from orcp.problems.instances import Instance
from orcp.problems.numbers import Number
from orcp.problems.scheduling import SchedulingInstance
from verify.budget import Budget
from verify.certificates.entries import Content, Rejected, number
from verify.tasks import earliest_starts, tasks_of


def witness_time_bound(instance: Instance, content: Content, budget: Budget) -> Number:
    if not isinstance(instance, SchedulingInstance) or instance.objective != "makespan":
        raise Rejected("a witness time bounds only a makespan")
    time = number(content, "time")
    tasks = tasks_of(instance)
    earliest = [
        (start + task.duration, task.duration)
        for start, task in zip(earliest_starts(tasks), tasks)
        if start is not None
    ]
    if time > max((end for end, _ in earliest), default=0):
        raise Rejected("its time lies after the earliest possible end")
    work_left = sum(min(duration, end - time) for end, duration in earliest if end > time)
    return time + Fraction(work_left, instance.machines)

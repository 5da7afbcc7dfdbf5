"""Makespan without preemption: a dual of the bin-packing LP (Gilmore and Gomory 1961), with earliest starts.

Give the jobs any `values`. Some machine runs jobs worth at least 1/m of their total. So the makespan is at least the
time in which one machine alone can collect that much, with no job before its earliest start. Any set of jobs ends
soonest in the order of those starts, so a knapsack recursion in that order finds the time. It looks no further
than `limit`.
"""

from orcp.problems.instances import Instance
from orcp.problems.numbers import Number
from orcp.problems.scheduling import SchedulingInstance
from verify.budget import Budget
from verify.certificates.entries import Content, Rejected, counts, number
from verify.tasks import earliest_starts, time_step, whole_tasks

_NUMBERS_A_LOAD = 12  # an end and a worth, before and after a job, and as much again twice for tuples and lists


def bin_packing_bound(instance: Instance, content: Content, budget: Budget) -> Number:
    if not isinstance(instance, SchedulingInstance) or (instance.objective, instance.preemption) != (
        "makespan",
        "none",
    ):
        raise Rejected("bin packing bounds only a makespan without preemption")
    tasks, step = whole_tasks(instance)[0], time_step(instance)
    values, limit = counts(content, "values", len(tasks)), number(content, "limit") // step
    if any(value and not task.duration for value, task in zip(values, tasks)):
        raise Rejected("it gives a value to a job that needs no machine")
    jobs = sorted(
        (start or 0, task.duration, value) for start, task, value in zip(earliest_starts(tasks), tasks, values)
    )
    total = sum(values)
    loads = [(0, 0)]  # an end and a worth; a later end is listed only if it is worth more
    for head, duration, value in jobs:
        budget.work_on(_NUMBERS_A_LOAD * len(loads), max(total, limit))
        grown = [(max(end, head) + duration, worth + value) for end, worth in loads]
        merged, loads = sorted(loads + grown), [(0, 0)]
        for end, worth in merged:
            if end < limit and worth > loads[-1][1]:
                loads.append((end, worth))
    return step * next((end for end, worth in loads if worth * instance.machines >= total), limit)

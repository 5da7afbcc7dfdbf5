"""Weighted sums with release dates, and large shops: a dual of the completion-time LP.

Jobs S that share m machines and cannot start before r(S) satisfy, with or without preemption,
sum p_j C_j >= p(S) (r(S) + p(S) / 2m) + sum p_j^2 / 2; compare Happach (2020), (5.2).
A chain lists jobs and gives a multiplier for each of its prefixes. Weight that no row uses up is
charged the job's earliest completion time.
"""

from fractions import Fraction
from itertools import accumulate

from orcp.problems.instances import Instance
from orcp.problems.numbers import Number
from orcp.problems.scheduling import SchedulingInstance
from orcp.problems.shop import ShopInstance
from verify.budget import Budget
from verify.certificates.entries import Content, Rejected, counts, entries, index, indices, number
from verify.tasks import earliest_starts, tasks_of

_Work = list[list[tuple[Number, Number]]]  # for each job and resource: duration, earliest start


def completion_times_bound(instance: Instance, content: Content, budget: Budget) -> Number:
    work: _Work
    if isinstance(instance, ShopInstance):
        resources, capacity = instance.machines, 1
        work = [list(zip(job.durations, job.releases)) for job in instance.jobs]
    elif isinstance(instance, SchedulingInstance) and instance.objective != "makespan":
        resources, capacity = 1, instance.machines
        starts = earliest_starts(tasks_of(instance))
        work = [[(job.duration, start or 0)] for job, start in zip(instance.jobs, starts)]
    else:
        raise Rejected("completion times bound only a shop or a weighted sum on identical machines")
    unit = number(content, "unit")
    used: list[Number] = [0] * len(work)
    right_sides: Number = 0  # times 2m, to stay in integers where the data are
    largest = 0
    for chain in entries(content, "chains"):
        resource, jobs = index(chain, "machine", resources), indices(chain, "jobs", len(work))
        multipliers = counts(chain, "multipliers", len(jobs))
        largest = max(largest, sum(multipliers))
        budget.work_on(len(jobs) + len(work), largest)  # `from_here_on` and `used`
        from_here_on = list(accumulate(reversed(multipliers)))[::-1]
        load: Number = 0
        squares: Number = 0
        release = None
        for job, multiplier, covering in zip(jobs, multipliers, from_here_on):
            duration, start = work[job][resource]
            load, squares = load + duration, squares + duration * duration
            release = start if release is None else min(release, start)
            right_sides += multiplier * (load * (2 * capacity * release + load) + capacity * squares)
            used[job] += covering * duration
    left: Number = 0
    for job, (spent, operations) in enumerate(zip(used, work)):
        entry = instance.jobs[job]
        spare = entry.weight * unit.denominator - spent * unit.numerator
        if spare < 0:
            raise Rejected(f"its multipliers use more than the weight of job {entry.id!r}")
        left += spare * max(map(sum, operations))
    return Fraction(left, unit.denominator) + Fraction(right_sides, 2 * capacity) * unit

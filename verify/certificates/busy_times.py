"""Weighted sums with release dates: mean busy times (Goemans 1997). It has no entries.

A job that ends at C works on average at C - p/2, or earlier. On one machine that is m times as fast and may preempt,
the weighted sum of those averages is least if the job with the most weight for its duration always runs.
"""

import heapq
from fractions import Fraction

from orcp.problems.instances import Instance
from orcp.problems.numbers import Number
from orcp.problems.scheduling import SchedulingInstance
from verify.budget import Budget
from verify.certificates.entries import Content, Rejected
from verify.tasks import earliest_starts, whole_tasks

_FINE = 2**32  # each job's term is rounded down to this grid, so that the sum keeps few digits


def busy_times_bound(instance: Instance, content: Content, budget: Budget) -> Number:
    if not isinstance(instance, SchedulingInstance) or instance.objective == "makespan":
        raise Rejected("busy times bound only a weighted sum on identical machines")
    (tasks, unit), machines = whole_tasks(instance), instance.machines
    heads = [start or 0 for start in earliest_starts(tasks)]
    fineness = max([1, *(task.duration for task in tasks)]) ** 2  # keeps any two distinct rates apart
    # Time is counted in m-ths, so that the fast machine does one unit of work in each.
    arrivals = sorted(((machines * heads[job], job) for job, task in enumerate(tasks) if task.duration), reverse=True)
    left = [task.duration for task in tasks]
    twice_integral = [0] * len(tasks)
    ready: list[tuple[int, int]] = []
    now = 0
    while arrivals or ready:
        budget.spend(1)
        now = now if ready else max(now, arrivals[-1][0])
        while arrivals and arrivals[-1][0] <= now:
            job = arrivals.pop()[1]
            heapq.heappush(ready, (-(tasks[job].weight * fineness // tasks[job].duration), job))
        job = ready[0][1]
        end = min(now + left[job], arrivals[-1][0]) if arrivals else now + left[job]
        twice_integral[job] += end * end - now * now
        left[job], now = left[job] - (end - now), end
        if not left[job]:
            heapq.heappop(ready)
    total = 0
    for task, head, integral in zip(tasks, heads, twice_integral):
        weight, length = _FINE * task.weight, task.duration
        total += weight * (integral + machines * length**2) // (2 * machines * length) if length else weight * head
    return Fraction(total, _FINE) * unit

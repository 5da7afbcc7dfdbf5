"""The judge's own reading of an instance: what must wait for what, and on which grid times lie."""

import heapq
import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from orcp.problems.cover import CoverInstance
from orcp.problems.formulas import Condition, Formula, conjuncts
from orcp.problems.instances import Instance, item_ids
from orcp.problems.numbers import Number, simplest
from orcp.problems.scheduling import SchedulingInstance
from orcp.problems.shop import ShopInstance

_Amount = TypeVar("_Amount", int, Number)


class Task(NamedTuple, Generic[_Amount]):
    duration: _Amount
    weight: _Amount
    release: _Amount
    after_all: list[int]
    after_any: list[int]
    need: int


def tasks_of(instance: SchedulingInstance | CoverInstance) -> list[Task[Number]]:
    """The jobs, then parts of their formulas; or a cover's elements, then its sets. The latter take no time."""
    number = {name: position for position, name in enumerate(item_ids(instance))}

    def numbers(ids: Iterable[str]) -> list[int]:
        return [number[name] for name in ids]

    if isinstance(instance, CoverInstance):
        elements = [Task[Number](e.cost, 0, 0, numbers(e.after_all), [], 0) for e in instance.elements]
        return elements + [Task[Number](0, s.weight, 0, [], numbers(s.elements), s.need) for s in instance.sets]
    tasks: list[Task[Number]] = [
        Task(j.duration, j.weight, j.release, numbers(j.after_all), numbers(j.after_any), j.need * bool(j.after_any))
        for j in instance.jobs
    ]
    numbered: dict[Condition, int] = dict(number.items())
    for place, job in enumerate(instance.jobs):
        for clause in conjuncts(job.after):
            if isinstance(clause, Formula) and not tasks[place].need:
                options = [_task_for(part, numbered, tasks) for part in clause.parts]
                tasks[place] = tasks[place]._replace(after_any=options, need=clause.need)
            else:
                tasks[place].after_all.append(_task_for(clause, numbered, tasks))
    return tasks


def _task_for(part: Condition, numbered: dict[Condition, int], tasks: list[Task[Number]]) -> int:
    """The task that completes once `part` holds. A formula gets one when it is first met, after its own parts."""
    if isinstance(part, Formula) and part not in numbered:
        options = [_task_for(inner, numbered, tasks) for inner in part.parts]
        numbered[part] = len(tasks)
        tasks.append(Task(0, 0, 0, [], options, part.need))
    return numbered[part]


def earliest_starts(tasks: list[Task[_Amount]]) -> list[_Amount | None]:
    """When each task could start with unlimited machines; None if it never can."""
    lacking = [[len(task.after_all), task.need] for task in tasks]
    waiters: list[list[tuple[int, int]]] = [[] for _ in tasks]
    for number, task in enumerate(tasks):
        for kind, earlier in enumerate((task.after_all, task.after_any)):
            for other in earlier:
                waiters[other].append((number, kind))
    starts = [None if any(lack) else task.release for task, lack in zip(tasks, lacking)]
    ends = [(start + tasks[number].duration, number) for number, start in enumerate(starts) if start is not None]
    heapq.heapify(ends)
    while ends:
        end, done = heapq.heappop(ends)
        for number, kind in waiters[done]:
            lacking[number][kind] -= 1
            if starts[number] is None and max(lacking[number]) <= 0:
                starts[number] = start = max(end, tasks[number].release)
                heapq.heappush(ends, (start + tasks[number].duration, number))
    return starts


def never_starting(instance: Instance) -> list[str]:
    if isinstance(instance, ShopInstance):
        return []
    starts = earliest_starts(tasks_of(instance))
    return [name for name, start in zip(item_ids(instance), starts) if start is None]


def divisor(values: Iterable[Number]) -> Number:
    above, below = 0, 1
    for value in set(values):
        above, below = math.gcd(above, value.numerator), math.lcm(below, value.denominator)
    return simplest(Fraction(above or 1, below))


def whole_tasks(instance: SchedulingInstance | CoverInstance) -> tuple[list[Task[int]], Number]:
    """The tasks in the largest units that keep all numbers whole, and what a cost of 1 is then worth."""
    tasks, step = tasks_of(instance), time_step(instance)
    if getattr(instance, "objective", None) == "makespan":
        tasks = [task._replace(weight=0) for task in tasks]
    weight = divisor(task.weight for task in tasks)
    whole = [Task(t.duration // step, t.weight // weight, t.release // step, *t[3:]) for t in tasks]
    return whole, step * weight


def whole_shop(instance: ShopInstance) -> tuple[list[list[int]], list[list[int]], list[int], Number]:
    """Durations, releases, weights and the worth of a cost of 1, as by `whole_tasks`."""
    step, weight = time_step(instance), divisor(job.weight for job in instance.jobs)
    durations = [[time // step for time in job.durations] for job in instance.jobs]
    releases = [[time // step for time in job.releases] for job in instance.jobs]
    return durations, releases, [job.weight // weight for job in instance.jobs], step * weight


def time_step(instance: Instance) -> Number:
    """Some optimal solution has all its times on multiples of this.

    Starting everything as early as its order allows gives sums of releases and durations. Preemptive
    makespan is the exception, and its certificate does not use this step.
    """
    if isinstance(instance, CoverInstance):
        return divisor(element.cost for element in instance.elements)
    if isinstance(instance, ShopInstance):
        return divisor(time for job in instance.jobs for time in job.durations + job.releases)
    return divisor(time for job in instance.jobs for time in (job.duration, job.release))


def rounded_up(bound: Number, instance: Instance) -> Number:
    """The least value at or above `bound` that the optimum can have."""
    if isinstance(instance, SchedulingInstance) and instance.objective == "makespan":
        if instance.preemption == "any":
            return simplest(bound)
        step = 1 if instance.preemption == "integer" else time_step(instance)
    else:
        weighted = instance.sets if isinstance(instance, CoverInstance) else instance.jobs
        step = time_step(instance) * divisor(item.weight for item in weighted)
    return simplest(-(-bound // step) * step)

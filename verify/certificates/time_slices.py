"""Weighted sums under precedence, and covers: a dual of the time-indexed LP.

Let x_j be the part of task j that is done by time t. Then sum p_j x_j <= m t, and k x_j <= the sum of x
over any predecessors of which k must precede j. Multipliers for these rows bound the unfinished weight,
sum w_j (1 - x_j), from below by a line in t. The objective is the unfinished weight summed over time.

A certificate without `rows` has one for each task with OR-predecessors, on all of them: for a cover, one for each set.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import chain

from orcp.problems.cover import CoverInstance
from orcp.problems.instances import Instance
from orcp.problems.numbers import Number, simplest
from orcp.problems.shop import ShopInstance
from verify.budget import Budget
from verify.certificates.entries import Content, Rejected, counts, entries, index, indices, number
from verify.tasks import Task, tasks_of, time_step

Worth = Callable[[Content], list[Number]]  # each task's weight, after a line's multipliers have moved some of it


def time_slices_bound(instance: Instance, content: Content, budget: Budget) -> Number:
    if isinstance(instance, ShopInstance) or getattr(instance, "objective", None) == "makespan":
        raise Rejected("time slices bound only a cover or a weighted sum on identical machines")
    machines = 1 if isinstance(instance, CoverInstance) else instance.machines
    tasks, step, unit = tasks_of(instance), time_step(instance), number(content, "unit")
    if not unit:
        raise Rejected("its unit is 0")
    in_units = {weight: simplest(Fraction(weight, unit)) for weight in {task.weight for task in tasks}}
    weights = [in_units[task.weight] for task in tasks]
    if "rows" in content:
        worth_by = _listed_rows(entries(content, "rows"), tasks, weights, budget)
    else:
        worth_by = _whole_rows(tasks, weights, budget)
    steps = [task.duration // step for task in tasks]

    # A task counts as partly done while it runs, which hides (p - 1) / 2 of its steps from the sum.
    # A zero-length task may do so for as long as its shortest predecessor runs.
    ramps = [
        p or min([steps[other] for other in task.after_all + task.after_any], default=0)
        for p, task in zip(steps, tasks)
    ]
    total: Number = Fraction(sum(w * (ramp - 1) for w, ramp in zip(weights, ramps) if ramp), 2)
    first = 0
    for line in entries(content, "lines"):
        budget.spend(len(tasks))
        worth = worth_by(line)
        price, slices = number(line, "price"), number(line, "slices")
        if not isinstance(slices, int):
            raise Rejected("a line's slices are not a whole number")
        above, below = price.numerator, price.denominator
        surplus = sum([gain for w, p in zip(worth, steps) if (gain := w * below - above * p) > 0])
        mean_time = first + Fraction(slices - 1, 2)
        total += slices * (sum(weights) - Fraction(surplus, below) - price * machines * mean_time)
        first += slices
    return total * unit * step


def _listed_rows(listed: list[Content], tasks: list[Task[Number]], weights: list[Number], budget: Budget) -> Worth:
    rows = [_row(entry, tasks, budget) for entry in listed]

    def worth_by(line: Content) -> list[Number]:
        worth = list(weights)
        for (task, earlier, must_precede), multiplier in zip(rows, counts(line, "multipliers", len(rows))):
            if multiplier:
                worth[task] -= must_precede * multiplier
                for other in earlier:
                    worth[other] += multiplier
        return worth

    return worth_by


def _whole_rows(tasks: list[Task[Number]], weights: list[Number], budget: Budget) -> Worth:
    import numpy as np  # slow to load, and only large covers leave out their rows

    waiting = [later for later, task in enumerate(tasks) if task.after_any]
    needs, sizes = [tasks[later].need for later in waiting], [len(tasks[later].after_any) for later in waiting]
    budget.require(16 * sum(sizes))
    earlier = np.fromiter(chain.from_iterable(task.after_any for task in tasks), np.int64)

    def worth_by(line: Content) -> list[Number]:
        budget.spend(len(earlier))
        multipliers = counts(line, "multipliers", len(waiting))
        # No entry, and no partial sum, passes the sum of the multipliers times the largest need.
        kind = np.int64 if sum(multipliers) * max(needs, default=1) < 2**63 else object
        given, moved = np.array(multipliers, kind), np.zeros(len(tasks), kind)
        moved[waiting] = -given * np.array(needs, kind)
        np.add.at(moved, earlier, given.repeat(sizes))
        return [weight + amount for weight, amount in zip(weights, moved.tolist())]

    return worth_by


def _row(entry: Content, tasks: list[Task[Number]], budget: Budget) -> tuple[int, list[int], int]:
    """A task, some other tasks, and how many of those must precede it."""
    later, earlier = index(entry, "task", len(tasks)), indices(entry, "after", len(tasks))
    task, named = tasks[later], set(earlier)
    budget.spend(len(task.after_all) + len(task.after_any))
    required = named.intersection(task.after_all)
    optional = (named - required).intersection(task.after_any)
    return later, earlier, len(required) + max(0, task.need - (len(task.after_any) - len(optional)))

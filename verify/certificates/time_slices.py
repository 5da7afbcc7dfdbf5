"""Weighted sums under precedence, and covers: a dual of the time-indexed LP.

Let x_j be the part of task j that is done by time t. Then sum p_j x_j <= m t, and k x_j <= the sum of x
over any predecessors of which k must precede j. Multipliers for these rows bound the unfinished weight,
sum w_j (1 - x_j), from below by a line in t. The objective is the unfinished weight summed over time.
"""

from fractions import Fraction

from orcp.problems.cover import CoverInstance
from orcp.problems.instances import Instance
from orcp.problems.numbers import Number, simplest
from orcp.problems.shop import ShopInstance
from verify.budget import Budget
from verify.certificates.entries import Content, Rejected, counts, entries, index, indices, number
from verify.tasks import Task, tasks_of, time_step


def time_slices_bound(instance: Instance, content: Content, budget: Budget) -> Number:
    if isinstance(instance, ShopInstance) or getattr(instance, "objective", None) == "makespan":
        raise Rejected("time slices bound only a cover or a weighted sum on identical machines")
    if not (unit := number(content, "unit")):
        raise Rejected("its unit is 0")
    if isinstance(instance, CoverInstance) and "rows" not in content:
        from verify.certificates.cover_slices import cover_slices_bound  # it needs numpy, which is slow to load

        return cover_slices_bound(instance, content, unit, budget)
    machines = 1 if isinstance(instance, CoverInstance) else instance.machines
    tasks, step = tasks_of(instance), time_step(instance)
    rows = [_row(entry, tasks, budget) for entry in entries(content, "rows")]
    in_units = {weight: simplest(Fraction(weight, unit)) for weight in {task.weight for task in tasks}}
    weights = [in_units[task.weight] for task in tasks]
    steps = [task.duration // step for task in tasks]

    # A task counts as partly done while it runs, which hides (p - 1) / 2 of its steps from the sum.
    # A zero-length task may do so for as long as its shortest predecessor runs.
    ramps = [
        p or min([steps[other] for other in task.after_all + task.after_any], default=0)
        for p, task in zip(steps, tasks)
    ]
    total: Number = Fraction(sum(w * (ramp - 1) for w, ramp in zip(weights, ramps) if ramp), 2)
    first, terms = 0, sum(1 + len(earlier) for _, earlier, _ in rows)
    for line in entries(content, "lines"):
        multipliers = counts(line, "multipliers", len(rows))
        price, slices = number(line, "price"), number(line, "slices")
        if not isinstance(slices, int):
            raise Rejected("a line's slices are not a whole number")
        budget.spend(terms)
        budget.work_on(2 * len(tasks), sum(multipliers) * price.denominator)  # worths and gains
        worth = list(weights)
        for (task, earlier, must_precede), multiplier in zip(rows, multipliers):
            if multiplier:
                worth[task] -= must_precede * multiplier
                for other in earlier:
                    worth[other] += multiplier
        above, below = price.numerator, price.denominator
        surplus = sum([gain for w, p in zip(worth, steps) if (gain := w * below - above * p) > 0])
        mean_time = first + Fraction(slices - 1, 2)
        total += slices * (sum(weights) - Fraction(surplus, below) - price * machines * mean_time)
        first += slices
    return total * unit * step


def _row(entry: Content, tasks: list[Task[Number]], budget: Budget) -> tuple[int, list[int], int]:
    """A task, some other tasks, and how many of those must precede it."""
    later, earlier = index(entry, "task", len(tasks)), indices(entry, "after", len(tasks))
    task, named = tasks[later], set(earlier)
    budget.spend(len(task.after_all) + len(task.after_any))
    required = named.intersection(task.after_all)
    optional = (named - required).intersection(task.after_any)
    return later, earlier, len(required) + max(0, task.need - (len(task.after_any) - len(optional)))

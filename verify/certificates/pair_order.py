"""Shops: a dual of the linear ordering LP.

Order the jobs by completion. For a machine i and a date d <= r_ij, job j completes no earlier than d plus
the work on i, released at d or later, of j and the jobs before it. A certificate splits each weight among
such rows. What remains is a cost for each pair of jobs, and each pair pays its cheaper order.
"""

from fractions import Fraction

from orcp.problems.instances import Instance
from orcp.problems.numbers import Number
from orcp.problems.shop import ShopInstance
from verify.budget import Budget
from verify.certificates.entries import Content, Rejected, entries, index, number

_BYTES_A_NUMBER = 64


def pair_order_bound(instance: Instance, content: Content, budget: Budget) -> Number:
    if not isinstance(instance, ShopInstance):
        raise Rejected("a pair order bounds only a shop")
    jobs, unit = instance.jobs, number(content, "unit")
    used: list[Number] = [0] * len(jobs)
    dates: Number = 0
    budget.reserve(len(jobs) ** 2 * _BYTES_A_NUMBER)
    # delay[j][k] is what job j is charged if job k completes no later.
    delay: list[list[Number]] = [[0] * len(jobs) for _ in jobs]
    for row in entries(content, "rows"):
        budget.spend(len(jobs))
        job, machine = index(row, "job", len(jobs)), index(row, "machine", instance.machines)
        date, multiplier = number(row, "date"), number(row, "multiplier")
        budget.reserve(len(jobs) * (multiplier.numerator * multiplier.denominator**2).bit_length() // 8)
        if date > jobs[job].releases[machine]:
            raise Rejected(f"a row's date lies after the release of job {jobs[job].id!r}")
        used[job] += multiplier
        dates += multiplier * date
        delay[job] = [
            cost + multiplier * other.durations[machine] if other.releases[machine] >= date else cost
            for cost, other in zip(delay[job], jobs)
        ]
    pairs: Number = 0
    for j in range(len(jobs)):
        for k in range(j + 1):
            pairs += min(delay[j][k], delay[k][j])
            if pairs.denominator > 1 or not k:  # only fractions can grow without end
                budget.spend(j)
    total = Fraction(dates + pairs) * unit
    for entry, spent in zip(jobs, used):
        if spent * unit > entry.weight:
            raise Rejected(f"its multipliers use more than the weight of job {entry.id!r}")
        total += (entry.weight - spent * unit) * max(map(sum, zip(entry.durations, entry.releases)))
    return total

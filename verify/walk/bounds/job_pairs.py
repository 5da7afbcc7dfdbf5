"""One machine: each pair of remaining jobs pays for the cheaper of its two orders.

With d_ik = 1 if i completes before k, the jobs pay at least their weight times (now + p_k + sum p_i d_ik).
If a condition of job j is unmet, one of its remaining options precedes j, and so precedes whatever j precedes:

    sum of d_ik over the options i  >=  d_jk    (and >= 1 for k = j).

Adding any multiple m >= 0 of (d_jk - sum d_ik) can only lower the cost. What is left is a cost for each d_ik.
"""

import numpy as np

from verify.budget import Budget
from verify.certificates.entries import Content, natural, sparse_rows
from verify.walk.integers import Array, Integers, divided_up
from verify.walk.states import States
from verify.walk.steps.one_machine import OneMachineSteps


class JobPairs:
    def __init__(self, steps: OneMachineSteps, content: Content, budget: Budget) -> None:
        self.steps, self.scale, conditions = steps, natural(content, "scale", 1), steps.precedence.conditions
        given = sparse_rows(content, "multipliers", len(conditions), steps.size)
        dearest = self.scale * (1 + int(steps.duration.max())) * (1 + int(steps.weight.max()))
        dearest += sum(max(row.values(), default=0) for row in given)  # the most that one d_ik can cost
        # Options are distinct, so each condition changes an entry of `delay` at most once each way.
        self.integers = Integers(2 * dearest)
        # In units of `dearest`, `cheaper` sums to at most n^2, `own` is at most n and `rise` 2 n. That makes
        # n^2 + 6 n <= 7 n^2 for the pairs. What is paid, and the wait until the next start, add at most H W.
        self.wide = Integers(8 * dearest * steps.size**2 + 2 * steps.ceiling)
        self.multipliers = self.integers.zeros(len(conditions), steps.size, budget)
        for row, entries in zip(self.multipliers, given):
            row[list(entries)] = list(entries.values())
        self.delay = self.integers.zeros(steps.size, steps.size, budget)
        self.delay += self.scale * np.outer(*map(self.integers.array, (steps.duration, steps.weight)))
        terms = sum(2 + len(options) for _, options, _ in conditions)
        self.effort = steps.size * (terms + 4 * steps.size) * self.wide.effort // 4

    def least_cost(self, states: States) -> Array:
        steps, wide = self.steps, self.wide.dtype
        jobs = np.flatnonzero(~states.done.all(axis=0))
        left, place = ~states.done[:, jobs], {job: number for number, job in enumerate(jobs.tolist())}
        delay = np.repeat(self.delay[np.ix_(jobs, jobs)][:, None, :], len(states), axis=1)  # [i, state, k]
        own = (left * self.delay[jobs, jobs]).sum(axis=1, dtype=wide)
        unmet = steps.precedence.unmet(states.done)
        for condition in np.flatnonzero(unmet.any(axis=0)):
            job, options, _ = steps.precedence.conditions[condition]
            priced = unmet[:, [condition]] * self.multipliers[condition, jobs]
            delay[place[job]] += priced
            own += priced[:, place[job]]
            for option in options:
                if option in place and option != job:
                    delay[place[option]] -= priced
        delay[np.arange(len(jobs)), :, np.arange(len(jobs))] = 0
        delay *= left
        delay *= left.T[:, :, None]
        cheaper = np.minimum(delay, delay.transpose(2, 1, 0)).sum(axis=2, dtype=wide).T
        # Nothing completes before the next job starts. It precedes all others, unless a zero-length one slips in.
        is_first = ~(steps.precedence.available(states.done) & steps.is_instant).any(axis=1, keepdims=True)
        rise = np.zeros(states.done.shape, wide)
        rise[:, jobs] = (delay.sum(axis=2, dtype=wide).T - cheaper) * is_first
        pairs = divided_up((cheaper.sum(axis=1) + 2 * own)[:, None] + 2 * rise, 2 * self.scale)
        least: Array = pairs + states.cost[:, None] + steps.start(states) * (~states.done @ steps.weight)[:, None]
        return least

"""Shops: each pair of remaining jobs pays for the cheaper of its two orders.

A job completes no earlier than a virtual machine that carries it has worked through the job and all before it. Split
the job's weight into shares y, one for each of those. Then it pays at least sum y (date + own work), plus a cost
c_aj = sum y work_a for each job a before it: for every job that is done, and one way round for each remaining pair.
"""

import numpy as np

from verify.budget import Budget
from verify.certificates.entries import Content, Rejected, natural, sparse_rows
from verify.walk.integers import Array, Integers, SubsetSums, divided_up
from verify.walk.states import States
from verify.walk.steps.shops import ShopSteps


class ShopPairs:
    def __init__(self, steps: ShopSteps, content: Content, budget: Budget) -> None:
        self.scale, size = natural(content, "scale", 1), steps.size
        # Job j's shares add up to at most S w_j, so its date and all c_aj cost at most S w_j H. Over all jobs and
        # doubled, that is 2 S H W. It bounds the savings and `rise` too, so no sum exceeds 4 S H W.
        self.integers = Integers(8 * self.scale * steps.ceiling)
        shares = self.integers.zeros(size, len(steps.date), budget)
        for job, given in enumerate(sparse_rows(content, "shares", size, len(steps.date))):
            if sum(given.values()) > self.scale * int(steps.weight[job]) or not steps.carries[job, list(given)].all():
                raise Rejected("a job's shares exceed its weight, or lie on a virtual machine that does not carry it")
            shares[job, list(given)] = list(given.values())
        before = self.integers.zeros(size, size, budget)  # [a, j] is c_aj
        for row, work in zip(before, steps.work):
            budget.spend(shares.size * self.integers.effort)
            row += shares @ work
        cheaper = np.minimum(before, before.T)
        # Doubled, a remaining job j pays c_aj twice for each job a that is done, and the cheaper cost for the others.
        self.if_all_done = 2 * (shares @ steps.date + before.sum(axis=0, dtype=before.dtype))
        saving = 2 * before - cheaper
        np.fill_diagonal(saving, 0)
        self.saving, self.rise = SubsetSums(saving, budget), SubsetSums(2 * (before - cheaper).T, budget)
        self.effort = self.saving.steps + self.rise.steps + 8 * size * self.integers.effort

    def least_cost(self, states: States) -> Array:
        """The job that comes next precedes all others, whether or not that is the cheaper order."""
        left = ~states.done
        doubled = ((self.if_all_done - self.saving(left)) * left).sum(axis=1, dtype=self.integers.dtype)
        least: Array = states.cost[:, None] + divided_up(doubled[:, None] + self.rise(left), 2 * self.scale)
        return least

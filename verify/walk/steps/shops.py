"""A shop's jobs, by completion time. The job that joins a set pays for the time that the whole set needs.

That is a lower bound for every shop. It is exact where one order serves all machines: with preemption, or
without releases.
"""

import numpy as np

from orcp.problems.shop import ShopInstance
from verify.budget import Budget
from verify.tasks import whole_shop
from verify.walk.integers import Array, Integers, SubsetSums
from verify.walk.states import States, Steps


class ShopSteps(Steps):
    """A *virtual machine* is a machine and a date. It carries the machine's operations that are released from then on.

    If it carries any job of a set, the set is not complete before the date plus the set's work on it.
    """

    def __init__(self, instance: ShopInstance, budget: Budget) -> None:
        durations, releases, weights, self.unit = whole_shop(instance)
        self.size = len(weights)
        self.ceiling = (1 + max(map(max, releases), default=0) + sum(map(sum, durations))) * (1 + sum(weights))
        # A date plus a load is at most H, and so a cost at most H W. A virtual machine carries at most n jobs.
        self.integers = Integers(self.ceiling + self.size)
        virtual = sorted({(machine, date) for dates in releases for machine, date in enumerate(dates)})
        self.weight, self.date = self.integers.array(weights), self.integers.array([date for _, date in virtual])
        self.carries, self.work = (self.integers.zeros(self.size, len(virtual), budget) for _ in range(2))
        machine = [machine for machine, _ in virtual]
        for job in range(self.size):
            budget.spend(len(virtual) * self.integers.effort)
            self.carries[job] = self.integers.array(releases[job])[machine] >= self.date
            self.work[job] = self.integers.array(durations[job])[machine] * self.carries[job]
        self._carried, self._load = SubsetSums(self.carries, budget), SubsetSums(self.work, budget)
        self.effort = 1 + self._carried.steps + self._load.steps + 4 * len(virtual) * self.integers.effort

    def root(self) -> States:
        return self._empty(self.size, [])

    def allowed(self, states: States) -> Array:
        return ~states.done

    def after(self, states: States, items: Array) -> States:
        done = states.with_items(items)
        end = np.where(self._carried(done) > 0, self.date + self._load(done), 0).max(axis=1)
        return States(done, states.cost + self.weight[items] * end, states.extra)

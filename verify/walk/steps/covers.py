"""A cover's order grows by one element. While it runs, all weight that is still uncovered waits."""

from collections import Counter

import numpy as np

from orcp.problems.cover import CoverInstance
from verify.budget import Budget
from verify.tasks import whole_tasks
from verify.walk.integers import Array, Integers, SubsetSums
from verify.walk.precedence import Precedence, incidence
from verify.walk.states import States, Steps

PLACED, LAST_GAIN, LAST_COST = range(3)  # the columns of `extra`


class CoverSteps(Steps):
    """Three kinds of order are left out.

    - An element without cost is placed as soon as it is available, which delays nothing.
    - An element that is in no uncovered set and that nothing waits for goes last, which delays nothing.
    - In a *set cover* (no precedence, and every need 1) the weight covered for each unit of cost never rises along
      an optimal order. If it rose from one element to the next, swapping the two would be strictly better.
    """

    def __init__(self, instance: CoverInstance, budget: Budget) -> None:
        tasks, self.unit = whole_tasks(instance)
        elements = tasks[: len(instance.elements)]
        weights: Counter[tuple[tuple[int, ...], int]] = Counter()
        for group in tasks[len(elements) :]:
            weights[tuple(sorted(group.after_any)), group.need] += group.weight
        self.sets = [(members, need, weight) for (members, need), weight in weights.items() if weight]
        self.total_weight = sum(weights.values())
        self.ceiling = (1 + sum(element.duration for element in elements)) * (1 + self.total_weight)
        # A cost, and a gain times an element's cost, are at most (1 + H) W. The count of placed elements is at most n.
        self.integers = Integers(self.ceiling + len(elements))
        self.cost = self.integers.array([element.duration for element in elements])
        self.weight = self.integers.array([weight for _, _, weight in self.sets])
        self.need = np.array([need for _, need, _ in self.sets], np.int32)
        self.precedence = Precedence(elements, budget)
        self.is_set_cover = not self.precedence.conditions and bool((self.need == 1).all())
        self.holds = incidence([members for members, _, _ in self.sets], len(elements), budget)
        self._members_done = SubsetSums(self.holds.T, budget)
        gains = self.integers.zeros(len(self.sets), len(elements), budget) + self.holds * self.weight[:, None]
        self._gains = SubsetSums(gains, budget)
        sums = self._members_done.steps + self._gains.steps + self.precedence.effort
        self.effort = 1 + sums + 4 * (len(elements) + len(self.sets)) * self.integers.effort
        self._budget = budget

    def lacking(self, done: Array) -> Array:
        """For each state and set: how many more elements it needs, or at most 0 if it is covered."""
        lacking: Array = self.need - self._members_done(done)
        return lacking

    def uncovered_weight(self, done: Array) -> Array:
        weight: Array = (self.lacking(done) > 0) @ self.weight
        return weight

    def gains(self, sets: Array) -> Array:
        """For each state and element: the weight of those of `sets` that hold it."""
        return self._gains(sets).astype(self.integers.dtype)

    def _with_free_elements(self, done: Array) -> Array:
        while (self.cost == 0).any() and (free := self.precedence.available(done) & (self.cost == 0)).any():
            self._budget.spend(len(done) * self.effort)
            done = done | free
        return done

    def root(self) -> States:
        empty = self._empty(len(self.cost), [0, self.total_weight, 1])
        return States(self._with_free_elements(empty.done), empty.cost, empty.extra)

    def finished(self, states: States) -> Array:
        return np.asarray((self.lacking(states.done) <= 0).all(axis=1))

    def allowed(self, states: States) -> Array:
        gain = self.gains(self.lacking(states.done) > 0)
        allowed: Array = self.precedence.available(states.done) & ((gain > 0) | self.precedence.is_awaited)
        if self.is_set_cover:
            allowed &= gain * states.extra[:, [LAST_COST]] <= states.extra[:, [LAST_GAIN]] * self.cost
        return allowed

    def after(self, states: States, items: Array) -> States:
        done, waiting = self._with_free_elements(states.with_items(items)), self.uncovered_weight(states.done)
        extra = np.c_[states.extra[:, PLACED] + 1, waiting - self.uncovered_weight(done), self.cost[items]]
        return States(done, states.cost + self.cost[items] * waiting, extra)

    def future(self, states: States) -> tuple[Array, Array]:
        """The elements that still matter: those not done that are awaited, or in an uncovered set.

        Let two states agree in them. A set that one leaves uncovered has all its other members done there, and the
        other state can have done no more of them. So both lack the same of every set, and of every precedence.

        They may differ in the last gain and cost, which `allowed` and the bounds read. But if the dearer state
        begins an optimal order, the cheaper one with the same ending is optimal too, and so obeys the same rule.
        """
        useful = (self.gains(self.lacking(states.done) > 0) > 0) | self.precedence.is_awaited
        return useful & ~states.done, states.extra[:, :0]

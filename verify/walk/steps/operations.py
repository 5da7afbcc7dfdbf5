"""A shop without preemption: branching on the operation that a machine starts next.

Machines do not wait for one another, so any may choose first. It is the one that can end an operation soonest.
"""

import numpy as np

from orcp.problems.shop import ShopInstance
from verify.budget import Budget
from verify.tasks import whole_shop
from verify.walk.integers import Array, Integers
from verify.walk.states import States, Steps
from verify.walk.steps.jobs import without_idle_room


class OperationSteps(Steps):
    """The items are the operations, job by job. `extra` has when each machine is free, and each job's end so far."""

    def __init__(self, instance: ShopInstance, budget: Budget) -> None:
        durations, releases, weights, self.unit = whole_shop(instance)
        self.jobs, self.machines = len(weights), instance.machines
        self.horizon = max(map(max, releases), default=0) + sum(map(sum, durations))
        self.ceiling = (1 + 2 * self.horizon) * (1 + sum(weights))
        # Operations end by H, so costs are at most H W. The latest time is 2 H + 1, which stands for never.
        # `OperationLoad` uses this type too, and reaches 3 H W.
        self.integers = Integers(2 * self.ceiling)
        self.weight = self.integers.array(weights)
        self.duration, self.release = (
            self.integers.array(rows).reshape(self.jobs, self.machines) for rows in (durations, releases)
        )
        self.effort = 1 + 20 * self.duration.size * self.integers.effort

    def root(self) -> States:
        """No job ends before any of its operations could. That is all there is to an operation of length 0."""
        ends = (self.release + self.duration).max(axis=1)
        extra = self.integers.array([[0] * self.machines + ends.tolist()])
        return States((self.duration == 0).reshape(1, -1), self.integers.array([self.weight @ ends]), extra)

    def left(self, states: States) -> Array:
        """For each state, job and machine."""
        return ~states.done.reshape(len(states), self.jobs, self.machines)

    def start(self, states: States) -> Array:
        start: Array = np.maximum(states.extra[:, None, : self.machines], self.release)
        return start

    def allowed(self, states: States) -> Array:
        start = self.start(states).reshape(states.done.shape)
        allowed, soonest = without_idle_room(~states.done, start, start + self.duration.ravel(), 2 * self.horizon + 1)
        machine = np.arange(self.duration.size) % self.machines
        on_its_machine: Array = allowed & (machine == machine[soonest, None])
        return on_its_machine

    def after(self, states: States, items: Array) -> States:
        rows, (job, machine), extra = np.arange(len(states)), np.divmod(items, self.machines), states.extra.copy()
        end = np.maximum(extra[rows, machine], self.release[job, machine]) + self.duration[job, machine]
        delay = np.maximum(end - extra[rows, self.machines + job], 0)
        extra[rows, machine] = end
        extra[rows, self.machines + job] += delay
        return States(states.with_items(items), states.cost + self.weight[job] * delay, extra)

    def future(self, states: States) -> tuple[Array, Array]:
        """The times of a machine or a job with nothing left to do are of no more account."""
        left = self.left(states)
        return states.done, states.extra * np.hstack([left.any(axis=1), left.any(axis=2)])

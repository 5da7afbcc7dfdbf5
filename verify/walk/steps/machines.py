"""Identical machines without preemption, for either objective: branching on the job that starts next.

Take any schedule's jobs by start time, and start each as early as that order allows. None starts later than it did.
"""

import numpy as np

from orcp.problems.scheduling import SchedulingInstance
from verify.budget import Budget
from verify.walk.integers import Array
from verify.walk.states import States
from verify.walk.steps.jobs import JobSteps, without_idle_room


class MachineSteps(JobSteps):
    """`extra` has the last start, when the machines are free (in rising order), and when awaited jobs end.

    Nothing starts before the last start, so earlier times are raised to it. More states then agree.
    """

    def __init__(self, instance: SchedulingInstance, budget: Budget) -> None:
        super().__init__(instance, budget)
        self.machines = max(1, min(instance.machines, self.size))
        self.is_makespan = instance.objective == "makespan"
        self.effort += 20 * sum(len(options) + 2 for _, options, _ in self.precedence.conditions) * self.integers.effort

    def root(self) -> States:
        return self._empty(self.size, [0] * (1 + self.machines + self.size))

    def free(self, states: States) -> Array:
        return states.extra[:, 1 : 1 + self.machines]

    def soonest_start(self, states: States) -> Array:
        """For each job, whenever it comes."""
        return self._start(states, self._unhindered(states) + self.duration)

    def _next_start(self, states: States) -> Array:
        """For each available job, if it comes next."""
        return self._start(states, self.never)

    def _unhindered(self, states: States) -> Array:
        now, first_free = states.extra[:, :1], states.extra[:, 1:2]
        start: Array = np.maximum(np.where(self.duration > 0, first_free, now), self.head)
        return start

    def _start(self, states: States, end_if_not_started: Array | int) -> Array:
        start = self._unhindered(states)
        end = np.where(states.done, states.extra[:, 1 + self.machines :], end_if_not_started)
        for job, options, need in self.precedence.conditions:
            start[:, job] = np.maximum(start[:, job], np.sort(end[:, options], axis=1)[:, need - 1])
        return start

    def allowed(self, states: States) -> Array:
        start = self._next_start(states)
        available = self.precedence.available(states.done)
        return without_idle_room(available, start, start + self.duration, self.never)[0]

    def after(self, states: States, items: Array) -> States:
        rows = np.arange(len(states))
        start = self._next_start(states)[rows, items]
        end, extra = start + self.duration[items], states.extra.copy()
        extra[:, 1] = np.maximum(extra[:, 1], end)
        extra[:, 1 : 1 + self.machines].sort(axis=1)
        extra[rows, 1 + self.machines + items] = end * self.precedence.is_awaited[items]
        cost = np.maximum(states.cost, end) if self.is_makespan else states.cost + self.weight[items] * end
        return States(states.with_items(items), cost, np.maximum(extra, start[:, None]))

"""A weighted sum on one machine. A step runs one job as early as it can, or waits for a zero-length one."""

import numpy as np

from orcp.problems.scheduling import SchedulingInstance
from verify.budget import Budget
from verify.walk.integers import Array
from verify.walk.states import States
from verify.walk.steps.jobs import JobSteps, without_idle_room


class OneMachineSteps(JobSteps):
    """`extra` is the time from which the machine is free. Zero-length jobs complete as soon as they can."""

    def __init__(self, instance: SchedulingInstance, budget: Budget) -> None:
        super().__init__(instance, budget)
        self.is_instant: Array = self.duration == 0
        self._budget = budget

    def start(self, states: States) -> Array:
        start: Array = np.maximum(states.extra, self.release)
        return start

    def root(self) -> States:
        empty = self._empty(self.size, [0])
        return self._with_instants(empty, empty.extra)

    def allowed(self, states: States) -> Array:
        start = self.start(states)
        available = self.precedence.available(states.done)
        return without_idle_room(available, start, start + self.duration, self.never)[0]

    def after(self, states: States, items: Array) -> States:
        end = np.maximum(states.extra, self.release[items, None]) + self.duration[items, None]
        states = self._with_instants(states, end)  # those that do not wait for this job may complete while it runs
        cost = states.cost + self.weight[items] * end[:, 0] * ~self.is_instant[items]
        return self._with_instants(States(states.with_items(items), cost, end), end)

    def _with_instants(self, states: States, until: Array) -> States:
        """Let time pass from one release to the next, and complete the zero-length jobs that are available."""
        done, cost, now = states.done, states.cost, states.extra
        while self.is_instant.any():
            self._budget.spend(len(states) * self.effort)
            due = self.precedence.available(done) & self.is_instant & (self.release <= until)
            if not due.any():
                break
            now = np.maximum(now, np.where(due, self.release, until).min(axis=1, keepdims=True))
            due &= self.release <= now
            done, cost = done | due, cost + (due @ self.weight) * now[:, 0]
        return States(done, cost, until)

    def future(self, states: States) -> tuple[Array, Array]:
        return states.done, states.extra[:, :0]

    def overdue_cost(self, states: States) -> Array | None:
        """A state can copy what another does next, later by as much as its machine is free later.

        So it is as good if it costs no more, both as it is and with all waiting weight charged up to its own time.
        """
        overdue: Array = states.cost + (~states.done @ self.weight) * states.extra[:, 0]
        return overdue

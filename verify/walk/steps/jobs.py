"""What the steps for one machine and for several share."""

import numpy as np

from orcp.problems.scheduling import SchedulingInstance
from verify.budget import Budget
from verify.tasks import earliest_starts, whole_tasks
from verify.walk.integers import Array, Integers
from verify.walk.precedence import Precedence
from verify.walk.states import Steps


class JobSteps(Steps):
    def __init__(self, instance: SchedulingInstance, budget: Budget) -> None:
        tasks, self.unit = whole_tasks(instance)
        self.size = len(tasks)
        self.horizon = max((task.release for task in tasks), default=0) + sum(task.duration for task in tasks)
        self.never = 2 * self.horizon + 1
        self.ceiling = self.never * (1 + sum(task.weight for task in tasks))
        # Each start is a release or an earlier end, so jobs end by H, and costs, overdue or not, are at most H W.
        # The latest time is `never` plus a duration, 3 H + 1, for a job that is not available.
        self.integers = Integers(2 * self.ceiling)
        self.duration = self.integers.array([task.duration for task in tasks])
        self.weight = self.integers.array([task.weight for task in tasks])
        self.release = self.integers.array([task.release for task in tasks])
        self.head = self.integers.array([start or 0 for start in earliest_starts(tasks)])  # no job starts sooner
        self.precedence = Precedence(tasks, budget)
        self.effort = 1 + 2 * self.precedence.effort + 10 * self.size * self.integers.effort


def without_idle_room(candidates: Array, start: Array, end: Array, never: int) -> tuple[Array, Array]:
    """The candidates that may start next, and the one that can end first.

    If the next to start began only after another could have ended, that other could go first and delay nothing.
    """
    rows, soonest = np.arange(len(start)), np.where(candidates, end, never).argmin(axis=1)
    allowed = start < end[rows, soonest][:, None]
    allowed[rows, soonest] = True
    return allowed & candidates, soonest

"""One machine with releases: mean busy times (Goemans 1997). It has no multipliers.

A job that ends at C works on average at C - p/2. For any set of jobs, sum p (C - p/2) is the integral of time over
the moments at which one of them runs. That is least if they run as soon as they are released, in any order.
Give each job a rate r <= w / p, and take the sets of the highest rates, each with the step down to the next rate.
They add up to sum r p (C - p/2). The weight that a rate leaves over pays for the job's earliest end.
"""

import numpy as np

from verify.budget import Budget
from verify.certificates.entries import Content
from verify.walk.integers import Array, Integers, divided_up
from verify.walk.states import States
from verify.walk.steps.one_machine import OneMachineSteps


class BusyTimes:
    def __init__(self, steps: OneMachineSteps, content: Content, budget: Budget) -> None:
        self.steps, self.scale = steps, 256 * (1 + int(steps.duration.max(initial=0)))
        # Every set is done by 2 H, so a doubled integral is at most 4 H^2. As rate times length is at most S w, the
        # three terms of `doubled` are at most 4, 1 and 4 times S H W. The ceiling exceeds both 2 H W and W.
        self.integers = Integers(8 * (self.scale * steps.ceiling + steps.horizon**2))
        self.duration, self.head, weight = map(self.integers.array, (steps.duration, steps.head, steps.weight))
        rate = self.scale * weight // np.maximum(self.duration, 1) * (self.duration > 0)
        self.spare_weight = self.scale * weight - rate * self.duration
        self.half_lengths = rate * self.duration * self.duration  # doubled, like all sums here
        levels, level_of = np.unique(rate, return_inverse=True)
        self.level_of, self.step = level_of.tolist(), np.diff(levels, prepend=0)
        self.by_release = np.argsort(steps.head, kind="stable").tolist()
        self.effort = 1 + steps.size * (len(levels) + 8) * 2 * self.integers.effort

    def least_cost(self, states: States) -> Array:
        left, now = ~states.done, states.extra.astype(self.integers.dtype)
        free = np.repeat(now.T, len(self.step), axis=0)  # [level, state]: for the set of the jobs at or above it
        integral = np.zeros_like(free)
        for job in self.by_release:
            if left[:, job].any():
                sets, length = slice(self.level_of[job] + 1), left[:, job] * self.duration[[job]]
                start = np.maximum(free[sets], left[:, job] * self.head[[job]])
                free[sets] = start + length
                integral[sets] += length * (start + free[sets])
        spare = (left * (np.maximum(now, self.head) + self.duration)) @ self.spare_weight
        doubled = self.step @ integral + left @ self.half_lengths + 2 * spare
        least: Array = (states.cost + divided_up(doubled, 2 * self.scale))[:, None]
        return least

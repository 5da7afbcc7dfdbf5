"""Identical machines: no job ends before it could alone, and together they are no faster than one pooled machine."""

from fractions import Fraction

import numpy as np

from verify.budget import Budget
from verify.certificates.entries import Content
from verify.walk.integers import Array, Integers, divided_up
from verify.walk.states import States
from verify.walk.steps.machines import MachineSteps


class MachineLoad:
    def __init__(self, steps: MachineSteps, content: Content, budget: Budget) -> None:
        self.steps, self.effort = steps, 2 * steps.effort
        # On m machines `doubled` is at most (2 m + 2 + m - 1) H <= 4 m H, and its weighted sum 4 m H W.
        # The soonest ends are at most 2 H, and the free times and lengths add up to at most (m + 1) H.
        self.integers = Integers(8 * steps.machines * steps.ceiling)
        self.timed = smith_order(steps.weight.tolist(), steps.duration.tolist())

    def least_cost(self, states: States) -> Array:
        steps, wide, left, m = self.steps, self.integers.dtype, ~states.done, self.steps.machines
        ends, free = (
            ((steps.soonest_start(states) + steps.duration) * left).astype(wide),
            steps.free(states).astype(wide),
        )
        length = (left * steps.duration)[:, self.timed].astype(wide)
        if steps.is_makespan:  # every machine's time is part of the makespan, and so is the work that is left
            least: Array = np.maximum(ends.max(axis=1), divided_up(free.sum(axis=1) + length.sum(axis=1), m))
            return least[:, None]
        # Eastman, Even and Isaacs (1964): sum w C >= 1/m of Smith's value on one machine + (m - 1)/2m sum w p.
        doubled = 2 * m * free[:, :1] + 2 * length.cumsum(axis=1) + (m - 1) * length
        pooled = divided_up((doubled * left[:, self.timed]) @ steps.weight[self.timed], 2 * m)
        return np.asarray(states.cost + np.maximum(ends @ steps.weight, pooled))[:, None]


def smith_order(weight: list[int], duration: list[int]) -> list[int]:
    """The jobs that take time, in the order that gives one machine the least weighted sum."""
    timed = (job for job, length in enumerate(duration) if length)
    return sorted(timed, key=lambda job: -Fraction(weight[job], duration[job]))

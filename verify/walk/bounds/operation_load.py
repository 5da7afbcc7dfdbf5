"""Shops without preemption: a job ends no earlier than each of its operations could, nor than one machine allows.

The jobs that a machine has left pay at least what Smith's order costs there, from the moment that it can resume.
"""

import numpy as np

from verify.budget import Budget
from verify.certificates.entries import Content
from verify.walk.bounds.machine_load import smith_order
from verify.walk.integers import Array
from verify.walk.states import States
from verify.walk.steps.operations import OperationSteps


class OperationLoad:
    def __init__(self, steps: OperationSteps, content: Content, budget: Budget) -> None:
        self.steps, self.effort = steps, 2 * steps.effort
        self.orders = [smith_order(steps.weight.tolist(), lengths) for lengths in steps.duration.T.tolist()]

    def least_cost(self, states: States) -> Array:
        steps, left, start = self.steps, self.steps.left(states), self.steps.start(states)
        ends = np.maximum(states.extra[:, steps.machines :], ((start + steps.duration) * left).max(axis=2))
        alone = least = ends @ steps.weight
        for machine, order in enumerate(self.orders):
            waiting = left[:, order, machine]
            resume = np.where(waiting, start[:, order, machine], steps.horizon).min(axis=1, initial=steps.horizon)
            # At most 2 H, so with `alone` the sum below is at most 3 H W, which the steps' type holds.
            in_turn = resume[:, None] + (waiting * steps.duration[order, machine]).cumsum(axis=1)
            least = np.maximum(least, alone + ((in_turn - ends[:, order]) * waiting) @ steps.weight[order])
        column: Array = least[:, None]
        return column

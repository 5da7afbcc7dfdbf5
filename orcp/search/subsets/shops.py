"""A shop in which one order serves all machines, as a search space."""

from collections.abc import Sequence

import numpy as np

from orcp.forms.arrays import Array, VirtualMachines
from orcp.forms.shop import ShopForm
from orcp.problems.clock import Clock
from orcp.search.subsets.shop_bounds import ShopBounds
from orcp.search.subsets.states import Space, States

_MOST_CELLS = 3_000_000  # jobs times jobs times virtual machines: the work of one iteration for the shares


class ShopSpace(Space):
    """A state is the set of completed jobs. The job that joins it pays the set's least makespan."""

    @staticmethod
    def accepts(shop: ShopForm) -> bool:
        return shop.size**2 * len(shop.virtual_machines) <= _MOST_CELLS

    def __init__(self, shop: ShopForm) -> None:
        super().__init__(shop.size, 2 * shop.ceiling, shop.size * 4 + len(shop.virtual_machines))
        self.shop, self.floats = shop, VirtualMachines.of(shop, float)
        exact = VirtualMachines.of(shop, object) if self.integers is object else self.floats
        self.weight, self.work, self.date = exact.weight, exact.work, exact.date
        self.after = np.zeros((shop.size, shop.size), np.float32)
        for first, second in shop.precedes:
            self.after[first, second] = 1
        self.bounds = ShopBounds(self.floats, self.effort)

    def sharpen(self, width: int, plan: Sequence[int], clock: Clock) -> None:
        self.bounds.sharpen(width, plan, clock)

    def _makespan(self, done: Array, load: Array) -> Array:
        """A virtual machine counts only once it carries a job of the set."""
        if self.shop.has_releases:
            load = load * (done.astype(np.float32) @ self.floats.carries.astype(np.float32) > 0)
        makespan: Array = load.max(axis=1)
        return makespan

    def bound(self, states: States) -> Array:
        done = self.members(states.key)
        return self.bounds.cost_to_go(done, self.floats.date + done @ self.floats.work)

    def transition(self, states: States, cutoff: int) -> States:
        done = self.members(states.key)
        load = self.date + done @ self.work
        rest = states.cost[:, None] + self.rounded(self.bounds.with_each_next(done, load.astype(float)))
        rows, jobs = np.nonzero(~done & (rest < cutoff) & ((~done).astype(np.float32) @ self.after == 0))
        grown = done[rows]
        grown[np.arange(len(rows)), jobs] = True
        end = self._makespan(grown, load[rows] + self.work[jobs])
        cost = states.cost[rows] + self.exact(self.weight[jobs] * end)
        return self.children(states, rows, jobs, cost, rest[rows, jobs])

    def plan(self, path: Array) -> list[int]:
        return self.items_along(path)

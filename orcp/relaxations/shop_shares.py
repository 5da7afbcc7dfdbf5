"""Multipliers for the shop's linear ordering LP: how each job's weight is shared among its rows.

`verify.certificates.pair_order` has the inequalities. A *lane* is a machine together with a date; it
carries the machine's operations that are released at that date or later.
"""

import numpy as np
from numpy.typing import NDArray

from orcp.forms.shop import ShopForm
from orcp.problems.clock import Clock
from orcp.relaxations.saddle import Floats, Saddle, scaled_length


def lanes_of(shop: ShopForm) -> list[tuple[int, int]]:
    return sorted({(machine, date) for dates in shop.release for machine, date in enumerate(dates)})


class Lanes:
    def __init__(self, shop: ShopForm) -> None:
        self.lanes = lanes_of(shop)
        self.machine = np.array([machine for machine, _ in self.lanes])
        self.date = np.array([date for _, date in self.lanes], float)
        self.carries = np.array([[dates[i] >= date for i, date in self.lanes] for dates in shop.release])
        self.work: Floats = np.array(shop.duration, float)[:, self.machine] * self.carries
        self.weight = np.array(shop.weight, float)

    def shares(self, steps: int, clock: Clock, done: NDArray[np.bool_] | None = None) -> Floats:
        """Weight for each job and lane, suited to the jobs that are left once `done` have gone first."""
        done = np.zeros(len(self.weight), bool) if done is None else done
        jobs, offset = ~done, self.date + done @ self.work
        shares: Floats = self.carries / self.carries.sum(axis=1, keepdims=True) * self.weight[:, None]
        count = int(jobs.sum())
        if count:
            problem = _Shares(self.work[jobs], offset, self.carries[jobs], self.weight[jobs])
            start = np.full((count, count), 0.5), shares[jobs] / problem.unit
            shares[jobs] = problem.solve(*start, steps, clock)[1] * problem.unit
        # Rounding may leave a row slightly above its weight, which would overstate the bound.
        excess: Floats = np.maximum(1, shares.sum(axis=1) / np.maximum(self.weight, 1))
        return shares / excess[:, None]


class _Shares(Saddle):
    def __init__(self, work: Floats, offset: Floats, allowed: NDArray[np.bool_], weight: Floats) -> None:
        norm = float(np.linalg.norm(work, 2)) or 1.0
        self.work = work / norm
        self.offset = np.where(allowed, (offset + work / 2) / norm, -1e9)  # the diagonal of x stays at 1/2
        self.unit = float(weight.mean()) or 1.0
        self.weight = weight / self.unit
        self.allowed = allowed

    def descend(self, x: Floats, y: Floats, balance: float) -> Floats:
        cost = self.work @ y.T
        moved: Floats = x - 0.7 / balance * (cost - cost.T)
        return moved.clip(0, 1, out=moved)

    def ascend(self, x: Floats, y: Floats, balance: float) -> Floats:
        moved = y + 0.7 * balance * (x.T @ self.work + self.offset)
        # Project each row onto the shares that add up to the job's weight.
        sums = np.sort(moved)[:, ::-1].cumsum(axis=1)
        level = ((sums - self.weight[:, None]) / np.arange(1, moved.shape[1] + 1)).max(axis=1)
        shares: Floats = np.maximum(moved - level[:, None], 0) * self.allowed
        return shares

    def distances(self, dx: Floats, dy: Floats) -> tuple[float, float]:
        return scaled_length(dx, 2), scaled_length(dy, 1)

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
        if jobs.any():
            problem = _Shares(self.work[jobs], offset, self.carries[jobs], self.weight[None, jobs])
            shares[jobs] = problem.solution(steps, clock)[1][0]
        # Rounding may leave a row slightly above its weight, which would overstate the bound.
        excess: Floats = np.maximum(1, shares.sum(axis=1) / np.maximum(self.weight, 1))
        return shares / excess[:, None]

    def split_shares(self, common: float, steps: int, clock: Clock) -> tuple[Floats, Floats]:
        """The fractional order, and shares in one or two parts.

        The weight `common` of each job pays for the time before the job, and has the second part to itself.
        """
        parts = [self.weight - common, np.full_like(self.weight, common)] if common else [self.weight]
        return _Shares(self.work, self.date, self.carries, np.array(parts)).solution(steps, clock)


class _Shares(Saddle):
    """x[a, j] stands for "a before j", and y has a share for each part of the weight, job and lane."""

    def __init__(self, work: Floats, offset: Floats, allowed: NDArray[np.bool_], weight: Floats) -> None:
        # A job's mean work costs the same under all shares. Set apart, it no longer limits the length of a step.
        mean = work.mean(axis=1, keepdims=True)
        spread = max(float(np.linalg.norm(work - mean, 2)), float(work.max()) / 100)
        norm = spread * len(weight) ** 0.5 or 1.0
        self.work = work / norm
        own_work = np.array([work, -work][: len(weight)]) / 2  # the diagonal of x stays at 1/2
        self.offset = np.where(allowed, (offset + own_work) / norm, -1e9)
        self.unit = float(weight.sum(axis=0).mean()) or 1.0
        self.weight = weight[..., None] / self.unit
        self.allowed = allowed

    def solution(self, steps: int, clock: Clock) -> tuple[Floats, Floats]:
        even = self.allowed / self.allowed.sum(axis=1, keepdims=True) * self.weight
        before, shares = self.solve(np.full((len(self.work),) * 2, 0.5), even, steps, clock)
        return before, shares * self.unit

    def descend(self, x: Floats, y: Floats, balance: float) -> Floats:
        cost = self.work @ (y[0] if len(y) == 1 else y[0] + y[1]).T
        moved: Floats = x - 0.7 / balance * (cost - cost.T)
        return moved.clip(0, 1, out=moved)

    def ascend(self, x: Floats, y: Floats, balance: float) -> Floats:
        moved = y + 0.7 * balance * (x.T @ self.work + self.offset)
        # Project each row onto the shares that add up to the job's weight.
        sums = np.sort(moved)[..., ::-1].cumsum(axis=2)
        level = ((sums - self.weight) / np.arange(1, moved.shape[2] + 1)).max(axis=2, keepdims=True)
        shares: Floats = np.maximum(moved - level, 0) * self.allowed
        return shares

    def distances(self, dx: Floats, dy: Floats) -> tuple[float, float]:
        return scaled_length(dx, 2), scaled_length(dy, 1)

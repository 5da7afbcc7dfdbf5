"""A plan as arrays that the kernels can change: one order for all machines, or a sequence for each."""

from collections.abc import Sequence

import numpy as np

from heuristics.local_search.shops import order_moves, rigid_moves
from orcp.compiled.kernels import random_state
from orcp.forms.shop import ShopForm
from orcp.relaxations.shop_shares import Lanes

_REACH = 12, 50  # a move spans a quarter of the order at most, within these limits
# Temperatures, in units of what a move between neighbours tends to cost.
_COLD = 0.07
_HOT_ORDER = 1.0
_HOT_RIGID = 6.0  # one unlucky wait delays all that follows it, so the barriers are higher


def _unit(shop: ShopForm) -> float:
    return float(np.std(shop.duration) or np.max(shop.duration)) * float(np.mean(shop.weight))


def _temperature(hot: float, progress: float) -> float:
    return float(hot * (_COLD / hot) ** progress)


class OrderWalker:
    def __init__(self, shop: ShopForm, plan: Sequence[int], seed: int) -> None:
        lanes = Lanes(shop)
        # Time is stretched, so that a trace of work can make the release of an empty operation count.
        work = np.array(shop.duration, np.int64)[:, lanes.machine] * shop.size
        work = np.maximum(work, shop.has_releases) * lanes.carries
        date = np.array([date for _, date in lanes.lanes], np.int64) * shop.size
        work = np.ascontiguousarray(np.vstack([work, 0 * date]))
        self._jobs = order_moves.Jobs(work, date, np.array(shop.weight, np.int64))

        order = np.array(plan, np.int64)
        ends, critical, values = np.zeros_like(order), np.zeros_like(order), np.zeros(2, np.int64)
        self._chain = order_moves.Chain(order, 0 * work, ends, critical, order.copy(), values, random_state(seed))
        order_moves.refresh(self._jobs, self._chain, 0, shop.size - 1)
        values[:] = self._jobs.weight[order] @ ends
        self._unit = _unit(shop) * shop.size
        self._reach = min(shop.size - 1, int(np.clip(shop.size // 4, *_REACH)))
        self.work_a_move = self._reach * len(date)

    def walk(self, moves: int, progress: float) -> None:
        temperature = self._unit * _temperature(_HOT_ORDER, progress)
        order_moves.try_moves(self._jobs, self._chain, moves, self._reach, temperature)

    def best_plan(self) -> list[int]:
        return list(self._chain.best.tolist())


class RigidWalker:
    def __init__(self, shop: ShopForm, plan: Sequence[int], seed: int) -> None:
        duration, release = (np.array(rows, np.int64).T.copy() for rows in (shop.duration, shop.release))
        self._operations = rigid_moves.Operations(duration, release, np.array(shop.weight, np.int64))
        job, machine = np.divmod(np.array(plan, np.int64), shop.machines)
        jobs = job[np.argsort(machine, kind="stable")].reshape(duration.shape)
        current = rigid_moves.Sequences(jobs, 0 * jobs)
        for number in range(shop.machines):
            rigid_moves.retime(self._operations, current, number)

        trial = rigid_moves.Sequences(jobs.copy(), current.end.copy())
        values = np.full(2, shop.value(plan), np.int64)
        self._walk = rigid_moves.Walk(current, trial, jobs.copy(), values, 0 * jobs[0], random_state(seed))
        self._unit, self._reach = _unit(shop), min(shop.size - 1, _REACH[0])
        self.work_a_move = 4 * shop.terms

    def walk(self, moves: int, progress: float) -> None:
        temperature = self._unit * _temperature(_HOT_RIGID, progress)
        rigid_moves.try_moves(self._operations, self._walk, moves, self._reach, temperature)

    def best_plan(self) -> list[int]:
        best = self._walk.best
        return list((best.T * len(best) + np.arange(len(best))).ravel().tolist())

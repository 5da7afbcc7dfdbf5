"""The compiled module: a short cooling for an early answer, then a long one in each thread until time is up."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import count

import numpy as np

from heuristics.local_search.shop_dispatch import without_waiting
from heuristics.local_search.shops.moves import Chain, Jobs, refresh, try_moves
from orcp.compiled.kernels import random_state
from orcp.compiled.running import Means, in_threads
from orcp.forms.shop import ShopForm
from orcp.forms.standing import Standing
from orcp.problems.clock import Clock
from orcp.relaxations.shop_shares import Lanes

_HOT, _COLD = 1.0, 0.07  # in units of the mean weight times the spread of durations
_REACH = 12, 50  # a move spans a quarter of the order at most, within these limits
_MOVES_A_CALL = 20_000
_WORK_A_CALL = 50_000_000  # moves times positions times lanes, at worst
_FIRST = 0.03  # of the time, for the short cooling
_LONGEST = 600  # seconds of one cooling


class Annealer:
    def __init__(self, standing: Standing, shop: ShopForm) -> None:
        self.standing, self.shop = standing, shop
        lanes = Lanes(shop)
        # Time is stretched, so that a trace of work can make an empty operation's release count.
        work = np.array(shop.duration, np.int64)[:, lanes.machine] * shop.size
        work = np.maximum(work, shop.has_releases) * lanes.carries
        date = np.array([date for _, date in lanes.lanes], np.int64) * shop.size
        self.jobs = Jobs(np.ascontiguousarray(np.vstack([work, 0 * date])), date, np.array(shop.weight, np.int64))
        self.unit = float(np.std(shop.duration) or 1) * shop.size * float(np.mean(shop.weight))
        self.reach = min(shop.size - 1, int(np.clip(shop.size // 4, *_REACH)))
        self.moves_a_call = min(_MOVES_A_CALL, 1 + _WORK_A_CALL // (self.reach * len(date)))

    def chain(self, order: list[int], seed: int) -> Chain:
        jobs, start = self.jobs, np.array(order, np.int64)
        ends, critical, values = np.zeros_like(start), np.zeros_like(start), np.zeros(2, np.int64)
        chain = Chain(start, np.zeros_like(jobs.work), ends, critical, start.copy(), values, random_state(seed))
        refresh(jobs, chain, 0, len(order) - 1)
        values[:] = jobs.weight[start] @ ends
        return chain

    def cool(self, order: list[int], cooling: Iterable[float], seed: int) -> None:
        """One batch of moves for each value of `cooling`, which rises from 0 to 1."""
        chain = self.chain(order, seed)
        for progress in cooling:
            if self.standing.closed:
                return
            temperature = float(self.unit * _HOT * (_COLD / _HOT) ** progress)
            try_moves(self.jobs, chain, self.moves_a_call, self.reach, temperature)
        self.standing.offer(without_waiting(self.shop, chain.best.tolist()))
        if self.shop.is_rigid:
            self.standing.offer(self.shop.plan(chain.best.tolist()))


def _cool_for(annealer: Annealer, order: list[int], clock: Clock, seed: int) -> None:
    annealer.cool(order, _passing(clock), seed)


def _passing(clock: Clock) -> Iterator[float]:
    seconds = clock.left
    while left := clock.left:
        yield max(0, 1 - left / seconds)


def solve(standing: Standing, means: Means) -> None:
    shop, clock, threads = standing.form, means.clock, means.threads
    assert isinstance(shop, ShopForm)
    annealer = Annealer(standing, shop)
    for run in count():
        if standing.closed or clock.expired:
            return
        cooling = Clock(min(_LONGEST, clock.left) * (1 if run else _FIRST), clock)
        order = shop.completion_order(standing.plan) if shop.is_rigid else standing.plan
        first_seed = (means.seed << 32) + run * threads
        in_threads(partial(_cool_for, annealer, order, cooling), range(first_seed, first_seed + threads), threads)


def warm() -> None:
    shop = ShopForm([[1], [2]], [[0], [0]], [1, 1], 1, False)
    Annealer(Standing(shop, [0, 1]), shop).cool([1, 0], [1], 0)

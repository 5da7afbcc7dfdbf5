"""The compiled module that anneals until time is up: a short cooling for an early answer, then long ones."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count

from heuristics.local_search.shops.scope import cells
from heuristics.local_search.shops.walkers import OrderWalker, RigidWalker
from orcp.compiled.running import Means, in_threads
from orcp.forms.shop import ShopForm
from orcp.forms.standing import Standing
from orcp.problems.clock import Clock

_FIRST_MOVES = 2000  # for each job
_FIRST_SHARE = 0.1  # of the time, at most
_LONGEST = 600  # seconds of one cooling
_HURRY = 0.05, 0.97  # of its time: a cooling that lags is driven on from the one, to end at the other
_STAGES = 100  # temperatures in a cooling, at least
_BYTES_A_CELL = 64  # in one thread
_WORK_A_CALL = 2_000_000  # numbers read between two looks at the clock, at worst


def solve(standing: Standing, means: Means) -> None:
    cool(standing, _FIRST_MOVES * standing.form.size, replace(means, clock=means.clock.share(_FIRST_SHARE)))
    for run in count(1):
        if standing.closed or means.clock.expired:
            return
        cool(standing, math.inf, replace(means, clock=Clock(_LONGEST, means.clock), seed=means.seed + run))


def cool(standing: Standing, moves: float, means: Means) -> None:
    """One cooling in each thread, of that many moves or of as many as there is time for."""
    shop = standing.form
    assert isinstance(shop, ShopForm)
    threads = max(1, min(means.threads, means.memory // (_BYTES_A_CELL * cells(shop))))
    seeds = range(means.seed * threads, (means.seed + 1) * threads)
    in_threads(partial(_cool, standing, shop, moves, means.clock), seeds, threads)


def _cool(standing: Standing, shop: ShopForm, moves: float, clock: Clock, seed: int) -> None:
    walker = RigidWalker(shop, standing.plan, seed) if shop.is_rigid else OrderWalker(shop, standing.plan, seed)
    batch = 1 + int(min(_WORK_A_CALL / walker.work_a_move, moves / _STAGES))
    for progress in _progress(moves / batch, clock):
        if standing.closed:
            return
        walker.walk(batch, progress)
    standing.offer(walker.best_plan())


def _progress(calls: float, clock: Clock) -> Iterator[float]:
    """From 0 to 1. The time plays no part unless it runs short, so that a seed repeats its answer."""
    seconds, (start, end) = clock.left, _HURRY
    for call in count():
        left = clock.left
        used = 1 - left / seconds if left < seconds else 0
        progress = max(call / calls, (used - start) / (end - start))
        if progress >= 1 or not left:
            return
        yield progress


def warm() -> None:
    for preemptive in False, True:
        shop = ShopForm([[1], [2]], [[1], [0]], [1, 1], 1, preemptive)
        cool(Standing(shop, [0, 1]), 1, Means(Clock()))

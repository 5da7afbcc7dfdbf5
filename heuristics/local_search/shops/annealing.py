"""The compiled module that anneals until time is up: a short cooling for an early answer, then long ones."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count

from heuristics.local_search.shops.scope import cells
from heuristics.local_search.shops.walkers import OrderWalker, RigidWalker
from orcp.compiled.running import Resources, in_threads
from orcp.forms.incumbent import Incumbent
from orcp.forms.shop import ShopForm
from orcp.problems.clock import Clock

_FIRST_MOVES = 2000  # for each job
_FIRST_SHARE = 0.1  # of the time, at most
_LONGEST = 600  # seconds of one cooling
_HURRY = 0.05, 0.97  # of its time: a cooling that lags is driven on from the one, to end at the other
_STAGES = 100  # temperatures in a cooling, at least
_BYTES_A_CELL = 64  # in one thread
_WORK_A_CALL = 2_000_000  # numbers read between two looks at the clock, at worst


def solve(incumbent: Incumbent, resources: Resources) -> None:
    cool(incumbent, _FIRST_MOVES * incumbent.form.size, replace(resources, clock=resources.clock.share(_FIRST_SHARE)))
    for run in count(1):
        if incumbent.closed or resources.clock.expired:
            return
        cool(incumbent, math.inf, replace(resources, clock=Clock(_LONGEST, resources.clock), seed=resources.seed + run))


def cool(incumbent: Incumbent, moves: float, resources: Resources) -> None:
    """One cooling in each thread, of that many moves or of as many as there is time for."""
    shop = incumbent.form
    assert isinstance(shop, ShopForm)
    threads = max(1, min(resources.threads, resources.memory // (_BYTES_A_CELL * cells(shop))))
    seeds = range(resources.seed * threads, (resources.seed + 1) * threads)
    in_threads(partial(_cool, incumbent, shop, moves, resources.clock), seeds, threads)


def _cool(incumbent: Incumbent, shop: ShopForm, moves: float, clock: Clock, seed: int) -> None:
    walker = (
        RigidWalker(shop, incumbent.plan, seed) if shop.is_nonpreemptive else OrderWalker(shop, incumbent.plan, seed)
    )
    batch = 1 + int(min(_WORK_A_CALL / walker.work_a_move, moves / _STAGES))
    for progress in _progress(moves / batch, clock):
        if incumbent.closed:
            return
        walker.walk(batch, progress)
    incumbent.offer(walker.best_plan())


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
        cool(Incumbent(shop, [0, 1]), 1, Resources(Clock()))

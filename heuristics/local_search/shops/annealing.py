"""The compiled module: ever longer coolings, one in each thread, until the clock runs out. Its steps are moves."""

from collections.abc import Iterator
from functools import partial
from itertools import count

from heuristics.local_search.shops.scope import cells
from heuristics.local_search.shops.walkers import OrderWalker, RigidWalker
from orcp.compiled.running import Means, in_threads
from orcp.forms.shop import ShopForm
from orcp.forms.standing import Standing
from orcp.problems.clock import Clock

_FIRST_MOVES = 2000  # for each job
_GROWTH = 4
_IN_TIME = 0.97  # of the time that is left, so that the last cooling can still offer its plan
_BYTES_A_CELL = 64  # in one thread
_STAGES = 100  # temperatures in a cooling, at least
_WORK_A_CALL = 2_000_000  # numbers read between two looks at the clock, at worst


def solve(standing: Standing, means: Means) -> None:
    assert isinstance(standing.form, ShopForm)
    clock, threads = means.clock, max(1, min(means.threads, means.memory // (_BYTES_A_CELL * cells(standing.form))))
    moves, is_last = _FIRST_MOVES * standing.form.size, False
    for run in count():
        if standing.closed or clock.expired:
            return
        stopwatch, first_seed = Clock(), (means.seed << 32) + run * threads
        work = partial(cool, standing, standing.plan, None if is_last else moves, clock)
        in_threads(work, range(first_seed, first_seed + threads), threads)
        clock.spend(moves)
        moves *= _GROWTH
        is_last = stopwatch.elapsed * _GROWTH**3 > clock.left


def cool(standing: Standing, plan: list[int], moves: int | None, clock: Clock, seed: int) -> None:
    """For that many moves, or for all the time that is left."""
    shop = standing.form
    assert isinstance(shop, ShopForm)
    walker = RigidWalker(shop, plan, seed) if shop.is_rigid else OrderWalker(shop, plan, seed)
    batch = 1 + _WORK_A_CALL // walker.work_a_move
    if moves:
        batch = min(batch, 1 + moves // _STAGES)
    for progress in _by_calls(moves // batch) if moves else _by_time(clock.share(_IN_TIME)):
        if standing.closed or clock.expired:
            break
        walker.walk(batch, progress)
    standing.offer(walker.best_plan())


def _by_calls(calls: int) -> Iterator[float]:
    return (call / calls for call in range(1, calls + 1))


def _by_time(clock: Clock) -> Iterator[float]:
    seconds = clock.left
    while left := clock.left:
        yield 1 - left / seconds


def warm() -> None:
    for preemptive in False, True:
        shop = ShopForm([[1], [2]], [[1], [0]], [1, 1], 1, preemptive)
        cool(Standing(shop, [0, 1]), [1, 0], 1, Clock(), 0)

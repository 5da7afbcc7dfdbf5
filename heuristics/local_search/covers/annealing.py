"""The compiled module: ever slower coolings from the best plan, one in each thread, until time is up."""

import time
from functools import partial
from itertools import count

import numpy as np

from heuristics.local_search.covers.chain import Chain, in_arrays
from orcp.compiled.kernels import random_state
from orcp.compiled.running import Resources, in_threads, stop_flag
from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Incumbent
from orcp.problems.clock import Clock, GaveUp
from orcp.relaxations.cover_prices.matrix import CoverMatrix

_GROWTH = 8  # in trials, from one cooling to the next
_STAGES = 100  # temperatures in one cooling
_HOT = 1 / 12  # of what the mean element pays: enough to replace whole elements
_COLD = 1 / 32  # of what the mean set pays: too little to misplace single sets
_BYTES_A_MEMBERSHIP = 40
_BYTES_AN_ITEM = 100  # in each thread, for an element or a set


def solve(incumbent: Incumbent, resources: Resources) -> None:
    """Improves the plan of a set cover, and proves nothing. To end it sooner, give it a shorter clock."""
    cover, clock = incumbent.form, resources.clock
    assert isinstance(cover, CoverForm) and cover.is_set_cover
    threads = _threads_that_fit(cover, resources)
    matrix = CoverMatrix.of(cover)
    if not len(matrix.weight):
        return incumbent.offer(sorted(range(cover.size), key=cover.cost.__getitem__))
    arrays, seeds, trials = in_arrays(matrix), count(resources.seed << 32), cover.terms
    with stop_flag(clock, lambda: incumbent.closed) as stop:
        while not incumbent.closed and not clock.expired:
            chains = [Chain(matrix, arrays, incumbent.plan, random_state(next(seeds)), stop) for _ in range(threads)]
            started = time.monotonic()
            # The end of the time is kept for valuing the last plan.
            in_threads(partial(cool, trials=trials, clock=clock.share(0.97)), chains, threads)
            trials *= _GROWTH ** _growths(time.monotonic() - started, clock.left)
            incumbent.offer(min(chains, key=lambda chain: chain.value).order())
    return None


def _threads_that_fit(cover: CoverForm, resources: Resources) -> int:
    spare = resources.memory - _BYTES_A_MEMBERSHIP * cover.memberships
    threads = min(resources.threads, spare // (_BYTES_AN_ITEM * (1 + cover.size + len(cover.members))))
    if threads < 1:
        raise GaveUp("the annealer needs more than the memory limit")
    return threads


def _growths(last_seconds: float, seconds_left: float) -> int:
    """A cooling that would leave too little time for a slower one takes that time as well."""
    return 1 if last_seconds * _GROWTH**2 < seconds_left else 3


def cool(chain: Chain, trials: int, clock: Clock) -> None:
    """Cools within `trials`, or faster if the clock would run out first."""
    hot = _HOT * chain.value / np.count_nonzero(chain.state.load)
    cold = _COLD * chain.value / len(chain.state.owner)
    seconds, done, progress = clock.left, 0, 0.0
    stage = 1 + min(trials // _STAGES, len(chain.cover.members) // _STAGES + 10_000)
    while progress < 1 and not clock.expired and not chain.stop[0]:
        chain.run(hot * (cold / hot) ** progress, stage)
        done += stage
        progress = max(done / trials, clock.elapsed / seconds)
    chain.run(0.0, stage)


def warm() -> None:
    matrix = CoverMatrix.of(CoverForm([1, 2], [(), ()], [(0, 1)], [1], [1]))
    Chain(matrix, in_arrays(matrix), [0, 1], random_state(0), np.zeros(1, np.int64)).run(1.0, 1)

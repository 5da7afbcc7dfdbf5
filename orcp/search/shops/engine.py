"""Shops with one order for all machines: bidirectional dynamic programming over reduced costs (meet in the middle).

An order costs the dual bound of the linear ordering LP plus its *excess*, a sum of reduced costs (`reduced_costs.py`).
It beats the incumbent just if its excess is below the *gap*. A state is the set of jobs before a cut of the order,
and at every cut the excess splits into what the front has spent and what the back has (`directions.py`).

- *Dominance.* Two states with one set have the same future, so only the one that has spent less stays.
- *Bound.* A state goes if what it owes reaches the gap, since no order through it has a smaller excess.
- *Meeting.* Each direction keeps all states that have spent less than its *radius*. Every order whose excess is below
  the sum of the radii has a cut that both reach (`bidirectional.py`), so that sum is a dual bound.

States grow exponentially in number with the radius, so two half searches are far smaller than one. A round is a beam
search for a better order, and then a meeting. Rounds grow wider until the radii cover the gap. Once a proof is out of
reach, the rest of the time goes to beams.
"""

import math
from collections.abc import Generator

from orcp.compiled.running import OUT_OF_MEMORY, Resources, Turns, run
from orcp.forms.incumbent import Incumbent
from orcp.forms.shop import ShopForm
from orcp.problems.clock import Clock, GaveUp
from orcp.search.shops.bidirectional import BidirectionalSearch
from orcp.search.shops.half_search import widest
from orcp.search.shops.reduced_costs import ReducedShop
from orcp.search.shops.tables import KEY, StateTable

_FIRST_WIDTH = 1024
_GROWTH = 4
_BEAM = 16  # a beam fills every layer, so it is this many times narrower than the half searches
_ACCELERATION = 1.1  # each round tends to add this many times the reach that the one before added
_LAST_ROUNDS = 2.5  # so near to the end, one round without a limit on its width costs less than several
_DOUBT = 8  # a forecast may be this many times too long
_CHEAP = 0.1  # of the time that is left: a round that only raises the bound may take this
_LAST_BEAM = 0.7  # of the time that is left, since a beam that is cut off is lost


def turns(incumbent: Incumbent, resources: Resources, first_width: int = _FIRST_WIDTH) -> Turns:
    assert isinstance(incumbent.form, ShopForm)
    reduced = ReducedShop(incumbent.form)
    if not reduced.shop.size:
        incumbent.offer(reduced.restored([]))
        incumbent.prove(0, "search")
        return
    search = BidirectionalSearch(incumbent, reduced, resources)
    yield search.first_work
    beam, out_of_memory = yield from _prove(search, first_width)
    yield from _improve(search, beam)
    if out_of_memory and not incumbent.closed:
        raise GaveUp(OUT_OF_MEMORY)


def _prove(search: BidirectionalSearch, width: int) -> Generator[float, None, tuple[int, bool]]:
    """Returns the width of its last beam, and whether it was memory that stopped it."""
    resources = search.resources
    most, beam = widest(search.costs.size, resources.memory), _FIRST_WIDTH // _BEAM
    while True:
        width = min(width, most)
        beam = min(max(beam, width // _BEAM), _GROWTH * beam, width, search.widest_beam)
        yield from search.beam(beam)
        took = yield from _timed(search.meet(width))
        if search.incumbent.closed or width == most:
            return beam, width == most
        rounds = _rounds_left([sum(radii) for radii in search.radii], search.gap)
        if _is_hopeless(rounds, took, _seconds_left(resources)):
            return beam, False
        width *= _GROWTH ** (math.ceil(rounds) + 1 if rounds <= _LAST_ROUNDS else 1)


def _timed(work: Turns) -> Generator[float, None, float]:
    """Passes the turns on, and returns the seconds that they took, without those of other engines between them."""
    took, stopwatch = 0.0, Clock()
    for turn in work:
        took += stopwatch.elapsed
        yield turn
        stopwatch = Clock()
    return took + stopwatch.elapsed


def _seconds_left(resources: Resources) -> float:
    return resources.clock.left * resources.share


def _rounds_left(reaches: list[int], gap: int) -> float:
    """Until the radii add up to the gap, if each round is wider than the last by the usual factor."""
    if len(reaches) < 3 or reaches[-1] <= reaches[-3]:
        return math.inf
    gain = (reaches[-1] - reaches[-3]) / 2 * _ACCELERATION
    return math.log(1 + max(0, gap - reaches[-1]) / gain * (_ACCELERATION - 1), _ACCELERATION)


def _is_hopeless(rounds: float, last_took: float, seconds_left: float) -> bool:
    forecast: float = last_took * _GROWTH ** min(rounds, 100)
    return last_took * _GROWTH > _CHEAP * seconds_left and forecast > _DOUBT * seconds_left


def _improve(search: BidirectionalSearch, width: int) -> Turns:
    """Wider beams. One gives no order until it ends, so each is cut to the time that is left."""
    while not search.incumbent.closed:
        took = yield from _timed(search.beam(width))
        growth = min(_GROWTH, _LAST_BEAM * _seconds_left(search.resources) / max(took, 1e-6))
        if growth < 1 or width == search.widest_beam:
            return
        width = min(math.ceil(width * growth), search.widest_beam)


def warm() -> None:
    shop = ShopForm([[1, 3], [3, 1], [2, 2]], [[0, 0]] * 3, [1, 2, 9], 2, False)
    run(BidirectionalSearch(Incumbent(shop, [0, 1, 2]), ReducedShop(shop), Resources(Clock())).meet(1))
    table, other = (StateTable(KEY + 1, radius=1, width=1, expected=1, batch=1) for _ in range(2))
    table.absorb(other, threads=1, is_last=True)

"""The compiled module: ever wider rounds, which turn to solutions alone once a proof is out of reach."""

import math

from orcp.compiled.running import Resources
from orcp.forms.incumbent import Incumbent
from orcp.forms.shop import ShopForm
from orcp.problems.clock import Clock, GaveUp
from orcp.search.shops.excess import Core
from orcp.search.shops.rounds import Search
from orcp.search.shops.sweeps import OUT_OF_MEMORY, widest
from orcp.search.shops.tables import KEY, Table

_FIRST_WIDTH = 1024
_GROWTH = 4
_BEAM = 16  # a beam fills every layer, so it is this many times narrower than the sweeps
_ACCELERATION = 1.1  # each round tends to add this many times the reach that the one before added
_LAST_ROUNDS = 2.5  # so near to the end, one round without a limit on its width costs less than several
_DOUBT = 8  # a forecast may be this many times too long
_CHEAP = 0.1  # of the time that is left: a round that only raises the bound may take this


def solve(incumbent: Incumbent, resources: Resources, gives_up: bool = True, first_width: int = _FIRST_WIDTH) -> None:
    assert isinstance(incumbent.form, ShopForm)
    core = Core(incumbent.form)
    if not core.shop.size:
        incumbent.offer(core.restored([]))
        incumbent.prove(0, "search")
        return
    search = Search(incumbent, core, resources)
    beam, out_of_memory = _prove(search, first_width, gives_up)
    _improve(search, beam)
    if out_of_memory and not incumbent.closed:
        raise GaveUp(OUT_OF_MEMORY)


def _prove(search: Search, width: int, gives_up: bool) -> tuple[int, bool]:
    """Returns the width of its last beam, and whether it was memory that stopped it."""
    resources = search.resources
    most, beam = widest(search.excess.size, resources.memory), _FIRST_WIDTH // _BEAM
    while True:
        width = min(width, most)
        beam = min(max(beam, width // _BEAM), _GROWTH * beam, width, search.widest_beam)
        search.beam(beam)
        stopwatch = Clock()
        search.meet(width)
        if search.incumbent.closed or width == most:
            return beam, width == most
        rounds = _rounds_left([sum(radii) for radii in search.radii], search.gap)
        if gives_up and _is_hopeless(rounds, stopwatch.elapsed, resources.clock.left):
            return beam, False
        width *= _GROWTH ** (math.ceil(rounds) + 1 if rounds <= _LAST_ROUNDS else 1)


def _rounds_left(reaches: list[int], gap: int) -> float:
    """Until the radii add up to the gap, if each round is wider than the last by the usual factor."""
    if len(reaches) < 3 or reaches[-1] <= reaches[-3]:
        return math.inf
    gain = (reaches[-1] - reaches[-3]) / 2 * _ACCELERATION
    return math.log(1 + max(0, gap - reaches[-1]) / gain * (_ACCELERATION - 1), _ACCELERATION)


def _is_hopeless(rounds: float, last_took: float, seconds_left: float) -> bool:
    forecast: float = last_took * _GROWTH ** min(rounds, 100)
    return last_took * _GROWTH > _CHEAP * seconds_left and forecast > _DOUBT * seconds_left


def _improve(search: Search, width: int) -> None:
    """Wider beams. One yields nothing until it ends, so each is cut to the time that is left."""
    clock = search.resources.clock
    while not search.incumbent.closed:
        stopwatch = Clock()
        search.beam(width)
        growth = min(_GROWTH, 0.7 * clock.left / max(stopwatch.elapsed, 1e-6))
        if growth < 1 or width == search.widest_beam:
            return
        width = min(math.ceil(width * growth), search.widest_beam)


def warm() -> None:
    shop = ShopForm([[1, 3], [3, 1], [2, 2]], [[0, 0]] * 3, [1, 2, 9], 2, False)
    Search(Incumbent(shop, [0, 1, 2]), Core(shop), Resources(Clock())).meet(1)
    table, other = (Table(KEY + 1, radius=1, width=1, expected=1, batch=1) for _ in range(2))
    table.absorb(other, threads=1, is_last=True)

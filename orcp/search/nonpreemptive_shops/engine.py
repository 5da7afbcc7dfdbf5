"""Non-preemptive shops: a bidirectional search lists the cheap orders, and branch and bound decides among them.

A schedule costs at least what its order of completions costs with preemption. So only orders that beat the incumbent
even then matter, and their cuts (`cuts.py`) form a small lattice, on which `preemptions.py` branches. A round that is
too narrow lists the orders up to some lower limit. It proves no more than that limit, but its solutions narrow the
gap for the next.
"""

from orcp.compiled.branches import gathered
from orcp.compiled.running import OUT_OF_MEMORY, Resources, Turns, run
from orcp.forms.incumbent import Incumbent
from orcp.forms.shop import ShopForm
from orcp.problems.clock import Clock, GaveUp
from orcp.search.nonpreemptive_shops.cuts import CheapCuts
from orcp.search.nonpreemptive_shops.probes import CompiledTree
from orcp.search.shops import engine as bidirectional
from orcp.search.shops.half_search import widest

_FIRST_WIDTH = 2048
_GROWTH = 3
_STATES_A_CUT = 8  # a layer of the lattice is this many times narrower than the half searches
_BYTES_A_STATE = 48  # in each layer: 16 for either direction, and its part of a lattice
_LP = 0.1  # nominal seconds


def turns(incumbent: Incumbent, resources: Resources, first_width: int = _FIRST_WIDTH) -> Turns:
    return gathered(_rounds(incumbent, resources, first_width))


def warm() -> None:
    bidirectional.warm()
    shop = ShopForm([[4], [1]], [[0], [1]], [1, 9], machines=1, preemptive=False)
    run(turns(Incumbent(shop, [0, 1]), Resources(Clock())))


def _rounds(incumbent: Incumbent, resources: Resources, width: int) -> Turns:
    shop = incumbent.form
    assert isinstance(shop, ShopForm)
    cuts = CheapCuts(shop, resources)
    yield _LP
    memory = resources.memory // 2
    last_width = max(1, min(widest(shop.size, memory), memory // (_BYTES_A_STATE * shop.size)))
    while not incumbent.closed:
        width = min(width, last_width)
        layers, limit = yield from cuts.below(incumbent.value, width, 1 + width // _STATES_A_CUT)
        tree = CompiledTree(incumbent, layers, limit, resources.clock)
        incumbent.prove(tree.bound, "search")
        # A tree that cannot give the proof gets only as much time as the lists have had.
        while tree.is_open and (tree.can_prove or width == last_width or tree.work < cuts.work):
            yield tree.advance()
            incumbent.prove(tree.bound, "search")
            if tree.bytes > resources.memory:
                raise GaveUp(OUT_OF_MEMORY)
        if width == last_width and not incumbent.closed:
            raise GaveUp(OUT_OF_MEMORY)
        width *= _GROWTH

"""Which engines get which form. The first row that applies is taken, without the engines that do not accept the form.

An entry is an engine, its share of the time, and the second at which it joins. The numbers only say who is likely to
win, so a wrong guess costs a factor and never the proof. Compiled engines join once the others have had about as long
as numba takes to load, so a small solve never loads it; CP-SAT joins later still. An engine also runs early if nothing
before it can.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Form
from orcp.forms.network import Network
from orcp.forms.shop import ShopForm
from orcp.solver import engines as e
from orcp.solver.engines import Engine, of_type


class Entry(NamedTuple):
    engine: Engine
    share: float
    joins: float


def _suits_the_coverage_profile(cover: CoverForm) -> bool:
    """The profile leaves precedence out, and so is weak where that does more than put like elements in order."""
    arcs = ((earlier, later) for later, before in enumerate(cover.after_all) for earlier in before)
    return e.GENERALIZED_COVER.accepts(cover) and all(set(cover.sets_of[b]) <= set(cover.sets_of[a]) for a, b in arcs)


# fmt: off
_TABLE: list[tuple[Callable[[Form], bool], list[tuple[Engine, float, float]]]] = [
    (e.SET_COVER.accepts,
     [(e.SUBSETS, 1, 0), (e.COVER_REINSERTION, 2, 0.5), (e.SET_COVER, 32, 0.5), (e.COVER_OWNERSHIP, 2, 4),
      (e.CPSAT, 1, 15)]),
    (of_type(CoverForm, lambda cover: cover.is_set_cover),
     [(e.SUBSETS, 2, 0), (e.CPSAT, 2, 0), (e.COVER_OWNERSHIP, 4, 1)]),
    (of_type(CoverForm, _suits_the_coverage_profile),
     [(e.SUBSETS, 1, 0), (e.COVER_REINSERTION, 2, 0.5), (e.GENERALIZED_COVER, 32, 0.5), (e.CPSAT, 1, 15),
      (e.COVER_PATTERNS, 1, 3)]),
    (of_type(CoverForm, lambda cover: cover.has_needs and cover.size <= 48),
     [(e.SUBSETS, 1, 0), (e.COVER_REINSERTION, 2, 0.5), (e.COVER_PATTERNS, 32, 0.5), (e.MACHINES_SUM, 2, 3),
      (e.GENERALIZED_COVER, 2, 3), (e.CPSAT, 1, 15)]),
    (of_type(CoverForm),
     [(e.SUBSETS, 4, 0), (e.COVER_REINSERTION, 1, 1), (e.MACHINES_SUM, 32, 1), (e.GENERALIZED_COVER, 8, 1),
      (e.COVER_PATTERNS, 2, 3), (e.CPSAT, 1, 15)]),
    (of_type(ShopForm, lambda shop: shop.is_nonpreemptive),
     [(e.SUBSETS, 1, 0), (e.SHOP_SEQUENCES, 4, 1), (e.NONPREEMPTIVE_SHOP, 32, 1), (e.PREEMPTIVE_BOUND, 4, 3),
      (e.CPSAT, 1, 15)]),
    (of_type(ShopForm),
     [(e.SUBSETS, 1, 0), (e.SHOP_ORDER, 2, 0.5), (e.SHOP, 32, 0.5), (e.CPSAT, 1, 15)]),
    (of_type(Network, lambda jobs: jobs.makespan),
     [(e.LOCAL_SEARCH, 4, 0), (e.SUBSETS, 1, 0.02), (e.MACHINE_EXCHANGE, 16, 0.5), (e.MACHINES_MAKESPAN, 32, 0.5),
      (e.CPSAT, 4, 3), (e.PACKING_BOUND, 256, 0.2)]),  # the last ends by itself, and is of little use until it does
    (of_type(Network, lambda jobs: jobs.machines <= 3 and e.LOADS.accepts(jobs)),  # with more, few loads coincide
     [(e.SUBSETS, 1, 0), (e.LOADS, 64, 0.1), (e.MACHINES_SUM, 16, 0.4), (e.CPSAT, 1, 8)]),
    (of_type(Network),
     [(e.SUBSETS, 2, 0), (e.LOADS, 8, 0.1), (e.MACHINES_SUM, 32, 0.4), (e.JOB_ORDER, 1, 1), (e.CPSAT, 1, 8)]),
]
# fmt: on
# No search that accepts a form is ever left out. The last resort runs only while nothing else can, as on a cold cache.
_IN_EVERY_ROW = [
    *(Entry(engine, 0.5, 30) for engine in e.ENGINES if engine.kind == "search"),
    Entry(e.LOCAL_SEARCH, 1, math.inf),
]


def portfolio(form: Form) -> list[Entry]:
    row = [Entry(*entry) for entry in next(entries for applies, entries in _TABLE if applies(form))]
    named = {entry.engine for entry in row}
    row += [entry for entry in _IN_EVERY_ROW if entry.engine not in named]
    return [entry for entry in row if entry.engine.accepts(form)]

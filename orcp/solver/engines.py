"""Every engine. A module is loaded only when its first turn comes, since numba and CP-SAT each take half a second."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import Literal, TypeVar

from heuristics.local_search.annealing import scope as annealers
from orcp.compiled import building
from orcp.compiled.address_space import require_room_to_load
from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Form
from orcp.forms.network import Network
from orcp.forms.shop import ShopForm
from orcp.relaxations import makespan_bounds
from orcp.search import loads
from orcp.search.covers import scope as covers
from orcp.search.machines import scope as machines
from orcp.search.nonpreemptive_shops import preemptions
from orcp.search.shops import scope as shops
from orcp.search.subsets import engine as subsets

_Form = TypeVar("_Form")


@dataclass(frozen=True)
class Engine:
    """`accepts` says only what it can take: the structure, and sizes at which numbers and tables fit."""

    module: str  # it has `turns(incumbent, resources)`, and `warm()` if it is compiled
    accepts: Callable[[Form], bool]
    kind: Literal["search", "cpsat", "heuristic"]
    is_compiled: bool = True
    keeps_states: bool = True  # between turns. The searches that do must divide the memory

    def load(self) -> ModuleType:
        if self.kind == "cpsat":
            require_room_to_load("ortools")
        return building.load(self.module) if self.is_compiled else import_module(self.module)


def of_type(kind: type[_Form], holds: Callable[[_Form], bool] = lambda form: True) -> Callable[[Form], bool]:
    return lambda form: isinstance(form, kind) and holds(form)


def _annealer(neighbourhood: str) -> Engine:
    return Engine(f"heuristics.local_search.annealing.{neighbourhood}", getattr(annealers, neighbourhood), "heuristic")


SUBSETS = Engine("orcp.search.subsets.engine", subsets.accepts, "search", is_compiled=False)
SET_COVER = Engine("orcp.search.covers.set_cover.engine", of_type(CoverForm, covers.set_cover_accepts), "search")
GENERALIZED_COVER = Engine(
    "orcp.search.covers.generalized.engine", of_type(CoverForm, covers.generalized_accepts), "search"
)
COVER_PATTERNS = Engine("orcp.search.covers.patterns.engine", of_type(CoverForm, covers.patterns_accepts), "search")
SHOP = Engine(
    "orcp.search.shops.engine",
    of_type(ShopForm, lambda shop: not shop.is_nonpreemptive and shops.accepts(shop)),
    "search",
)
PREEMPTIVE_BOUND = Engine(
    "orcp.search.nonpreemptive_shops.relaxation",
    of_type(ShopForm, lambda shop: shop.is_nonpreemptive and shops.accepts(shop)),
    "search",
)
NONPREEMPTIVE_SHOP = Engine(
    "orcp.search.nonpreemptive_shops.engine",
    of_type(ShopForm, lambda shop: PREEMPTIVE_BOUND.accepts(shop) and shop.size <= preemptions.MOST_JOBS),
    "search",
)
MACHINES_SUM = Engine("orcp.search.machines.sums.search", machines.accepts_sum, "search")
MACHINES_MAKESPAN = Engine("orcp.search.machines.makespan.search", machines.accepts_makespan, "search")
LOADS = Engine("orcp.search.loads", of_type(Network, loads.accepts), "search", is_compiled=False)
PACKING_BOUND = Engine(
    "orcp.relaxations.makespan_bounds",
    of_type(Network, makespan_bounds.accepts),
    "search",
    is_compiled=False,
    keeps_states=False,
)
# Only its own module can tell whether a model fits, so it gives up on its first turn if none does.
CPSAT = Engine("orcp.models.engine", lambda form: True, "cpsat", is_compiled=False)

LOCAL_SEARCH = Engine("heuristics.local_search.warm_start", lambda form: True, "heuristic", is_compiled=False)
COVER_OWNERSHIP, COVER_REINSERTION = _annealer("cover_ownership"), _annealer("cover_reinsertion")
SHOP_ORDER, SHOP_SEQUENCES = _annealer("shop_order"), _annealer("shop_sequences")
JOB_ORDER, MACHINE_EXCHANGE = _annealer("job_order"), _annealer("machine_exchange")

ENGINES = tuple(value for value in list(globals().values()) if isinstance(value, Engine))

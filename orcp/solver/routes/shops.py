"""Routes for concurrent open shops."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from heuristics.local_search.shop_dispatch import without_waiting
from heuristics.local_search.shops import scope as annealer
from orcp.forms.shop import ShopForm
from orcp.forms.standing import Standing
from orcp.problems.clock import GaveUp
from orcp.problems.results import Proof
from orcp.search.rigid_shops.preemptions import MOST_JOBS
from orcp.search.shops import scope as both_ends
from orcp.solver.engines import BEAM, Engines, Route
from orcp.solver.presolve.shops import with_dominance

_QUICK_STEPS = 60_000_000
_LARGEST_FOR_CPSAT = 64
_RELAXATION = 0.15  # of the time, where a rigid shop has other engines to come


def _shop(engines: Engines) -> ShopForm:
    assert isinstance(engines.form, ShopForm)
    return engines.form


def _quick_search(engines: Engines) -> None:
    engines.quick_search(_QUICK_STEPS)


def _from_both_ends(engines: Engines) -> None:
    engines.compiled("orcp.search.shops.engine" if engines.options.engine == "auto" else "orcp.search.shops.exhaustive")


def _anneal(engines: Engines) -> None:
    if engines.options.engine == "auto" and annealer.accepts(_shop(engines)):
        engines.compiled("heuristics.local_search.shops.annealing")


def _general_engines(engines: Engines) -> None:
    provable = engines.form.size <= _LARGEST_FOR_CPSAT or not engines.may_use_cpsat
    engines.search(float("inf") if provable else BEAM)


def _cpsat_if_small(engines: Engines) -> None:
    if engines.form.size <= _LARGEST_FOR_CPSAT:
        engines.cpsat()


class _Relaxed(Standing):
    """A rigid shop with preemption allowed. Its bounds hold for the shop, and its orders are good priorities."""

    def __init__(self, rigid: Standing, shop: ShopForm) -> None:
        super().__init__(with_dominance(replace(shop, preemptive=True)), shop.completion_order(rigid.plan))
        self._rigid, self._shop = rigid, shop

    @property
    def closed(self) -> bool:
        return super().closed or self._rigid.closed

    def offer(self, plan: Sequence[int]) -> None:
        super().offer(plan)
        self._rigid.offer(without_waiting(self._shop, plan))

    def prove(self, bound: int, proof: Proof) -> None:
        super().prove(bound, proof)
        self._rigid.prove(bound, proof)


def _relaxation(engines: Engines) -> None:
    shop = _shop(engines)
    if both_ends.accepts(shop):
        clock = engines.clock.share(_RELAXATION if shop.size <= MOST_JOBS or engines.may_use_cpsat else 1)
        with suppress(GaveUp):
            _from_both_ends(Engines(_Relaxed(engines.standing, shop), engines.options, clock))


ROUTES = (
    Route(
        lambda form: isinstance(form, ShopForm) and form.is_rigid,
        [_quick_search, _relaxation, _general_engines, _cpsat_if_small],
    ),
    Route(
        lambda form: isinstance(form, ShopForm) and both_ends.accepts(form),
        [_quick_search, _from_both_ends, _anneal],
    ),
    Route(lambda form: isinstance(form, ShopForm), [_general_engines, _cpsat_if_small, _anneal]),
)

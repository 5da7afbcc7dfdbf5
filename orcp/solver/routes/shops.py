"""Routes for concurrent open shops."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from heuristics.local_search.shop_dispatch import without_waiting
from heuristics.local_search.shops import scope as annealer
from orcp.forms.incumbent import Form, Incumbent
from orcp.forms.shop import ShopForm
from orcp.problems.clock import GaveUp
from orcp.problems.results import Proof
from orcp.search.nonpreemptive_shops.preemptions import MOST_JOBS
from orcp.search.shops import scope as both_ends
from orcp.solver.engines import BEAM, Engines, Route
from orcp.solver.presolve.shops import with_dominance

_QUICK_STEPS = 70_000_000
_LARGEST_QUICK = 80  # jobs. Beyond, the general search closes a shop at once or takes long
_SMALL_RIGID = 22  # jobs up to which branching takes seconds, however good a solution it starts from
_LARGEST_FOR_CPSAT = 64
_OPENING = 0.2  # of the time, at most, for each step that only prepares a proof


def _shop(engines: Engines) -> ShopForm:
    assert isinstance(engines.form, ShopForm)
    return engines.form


def _quick_search(engines: Engines) -> None:
    engines.quick_search(_QUICK_STEPS if engines.form.size <= _LARGEST_QUICK else _QUICK_STEPS // 3)


def _from_both_ends(engines: Engines) -> None:
    engines.compiled("orcp.search.shops.engine" if engines.options.engine == "auto" else "orcp.search.shops.exhaustive")


def _anneal_briefly(engines: Engines) -> None:
    """Releases weaken the bound that guides the beams, and then annealing finds better orders than they do."""
    shop = _shop(engines)
    if engines.options.warm_start and shop.has_releases and annealer.accepts(shop):
        with suppress(GaveUp):
            engines.compiled("heuristics.local_search.shops.opening", engines.clock.share(_OPENING))


def _anneal_to_the_end(engines: Engines) -> None:
    if engines.options.engine == "auto" and annealer.accepts(_shop(engines)):
        engines.compiled("heuristics.local_search.shops.annealing")


def _general_search(engines: Engines) -> None:
    provable = engines.form.size <= _LARGEST_FOR_CPSAT or not engines.may_use_cpsat
    engines.search(float("inf") if provable else BEAM)


def _cpsat_if_small(engines: Engines) -> None:
    if engines.form.size <= _LARGEST_FOR_CPSAT:
        engines.cpsat()


class _Relaxed(Incumbent):
    """A rigid shop with preemption allowed. Its bounds hold for the shop, and its orders are good priorities."""

    def __init__(self, rigid: Incumbent, shop: ShopForm) -> None:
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
        is_last_step = shop.size > MOST_JOBS and not engines.may_use_cpsat
        clock = engines.clock.share(1 if is_last_step else _OPENING)
        with suppress(GaveUp):
            _from_both_ends(Engines(_Relaxed(engines.incumbent, shop), engines.options, clock))


def _shops(applies: Callable[[ShopForm], bool]) -> Callable[[Form], bool]:
    return lambda form: isinstance(form, ShopForm) and applies(form)


ROUTES = (
    Route(_shops(lambda shop: shop.is_nonpreemptive and shop.size <= _SMALL_RIGID), [Engines.search, Engines.cpsat]),
    Route(
        _shops(lambda shop: shop.is_nonpreemptive),
        [_quick_search, _anneal_briefly, _relaxation, _general_search, _cpsat_if_small, _anneal_to_the_end],
    ),
    Route(
        _shops(both_ends.accepts),
        [_quick_search, _anneal_briefly, _from_both_ends, _cpsat_if_small, _anneal_to_the_end],
    ),
    Route(_shops(lambda shop: True), [_general_search, _cpsat_if_small, _anneal_to_the_end]),
)

"""Routes for covers of a size that a search may close."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Form, Incumbent
from orcp.problems.clock import GaveUp
from orcp.problems.results import Proof
from orcp.search.covers.fits import coarsened, fits_needs, fits_plain
from orcp.solver.engines import Engines, Route
from orcp.solver.routes.large_covers import anneal

_QUICK_STEPS = 60_000_000
_TIGHT = 100  # a gap below one part in this many shows a strong LP, on which CP-SAT does well
_BEAM_BEFORE_CHOICE = 4096
_FINE_ENOUGH = 1000  # units in an average cost
_SELDOM_CLOSED = 300  # elements


def _quick_search(engines: Engines) -> None:
    engines.quick_search(_QUICK_STEPS)


def _quick_search_in_long_numbers(engines: Engines) -> None:
    """A step in Python's integers takes about six times as long."""
    engines.quick_search(_QUICK_STEPS // 6)


def _is_tight(engines: Engines) -> bool:
    return _TIGHT * (engines.incumbent.value - engines.incumbent.bound) < engines.incumbent.value


def _plain(engines: Engines) -> None:
    def search(engines: Engines) -> None:
        engines.compiled("orcp.search.covers.set_cover.engine")

    if engines.form.size >= _SELDOM_CLOSED:
        with suppress(GaveUp):
            anneal(engines, engines.clock.share(0.1))
        if _is_tight(engines) and engines.options.threads > 1 and engines.may_use_cpsat:
            engines.beside_cpsat(search)
    search(engines)


class _Coarse(Incumbent):
    """The cover with its costs rounded down. Its orders are orders of the cover, and its bounds hold for it."""

    def __init__(self, fine: Incumbent, cover: CoverForm) -> None:
        coarse, self._unit = coarsened(cover)
        self._fine = fine
        super().__init__(coarse, fine.plan)

    def offer(self, plan: Sequence[int]) -> None:
        super().offer(plan)
        self._fine.offer(plan)

    def prove(self, bound: int, proof: Proof) -> None:
        super().prove(bound, proof)
        self._fine.prove(bound * self._unit, proof)


def _plain_on_fewer_digits(engines: Engines) -> None:
    """It leaves a gap of the size of the rounding, which only the general search can close."""
    assert isinstance(engines.form, CoverForm)
    _plain(Engines(_Coarse(engines.incumbent, engines.form), engines.options, engines.clock))


def _has_too_many_digits(cover: CoverForm) -> bool:
    coarse, _ = coarsened(cover)
    return fits_plain(coarse) and sum(coarse.cost) >= _FINE_ENOUGH * cover.size


def _needs(engines: Engines) -> None:
    """Its profile leaves precedence out, and so is weak where that does more than put like elements in order."""
    cover = engines.form
    assert isinstance(cover, CoverForm)
    arcs = ((earlier, later) for later, before in enumerate(cover.after_all) for earlier in before)
    is_mild = all(set(cover.sets_of[later]) <= set(cover.sets_of[earlier]) for earlier, later in arcs)
    with suppress(GaveUp):
        engines.compiled("orcp.search.covers.generalized.engine", engines.clock.share(1 if is_mild else 0.4))


def _both_if_tight(engines: Engines) -> None:
    engines.search(_BEAM_BEFORE_CHOICE)
    if _is_tight(engines) and engines.options.threads > 1 and not engines.incumbent.closed:
        engines.both()


def _covers(applies: Callable[[CoverForm], bool]) -> Callable[[Form], bool]:
    return lambda form: isinstance(form, CoverForm) and applies(form)


_GENERAL = (_both_if_tight, Engines.search, Engines.cpsat)
ROUTES = (
    Route(_covers(fits_plain), [_quick_search, _plain, *_GENERAL]),
    Route(_covers(_has_too_many_digits), [_quick_search_in_long_numbers, _plain_on_fewer_digits, *_GENERAL]),
    Route(_covers(lambda cover: cover.has_needs and fits_needs(cover)), [_quick_search, _needs, *_GENERAL]),
    Route(_covers(lambda cover: True), _GENERAL),
)

"""Routes for covers of a size that a search may close."""

from collections.abc import Callable
from contextlib import suppress

from orcp.forms.cover import CoverForm
from orcp.forms.standing import Form
from orcp.problems.clock import GaveUp
from orcp.search.covers.fits import fits_needs, fits_plain
from orcp.solver.engines import Engines, Route
from orcp.solver.routes.large_covers import anneal

_QUICK_STEPS = 60_000_000
_TIGHT = 100  # a gap below one part in this many shows a strong LP, on which CP-SAT does well
_BEAM_BEFORE_CHOICE = 4096
_SELDOM_CLOSED = 300  # elements


def _quick_search(engines: Engines) -> None:
    engines.quick_search(_QUICK_STEPS)


def _is_tight(engines: Engines) -> bool:
    return _TIGHT * (engines.standing.value - engines.standing.bound) < engines.standing.value


def _plain(engines: Engines) -> None:
    def search(engines: Engines) -> None:
        engines.compiled("orcp.search.covers.plain.engine")

    if engines.form.size >= _SELDOM_CLOSED:
        with suppress(GaveUp):
            anneal(engines, engines.clock.share(0.1))
        if _is_tight(engines) and engines.options.threads > 1 and engines.may_use_cpsat:
            engines.beside_cpsat(search)
    search(engines)


def _needs(engines: Engines) -> None:
    """Its profile leaves precedence out, and so is weak where that does more than put like elements in order."""
    cover = engines.form
    assert isinstance(cover, CoverForm)
    arcs = ((earlier, later) for later, before in enumerate(cover.after_all) for earlier in before)
    is_mild = all(set(cover.sets_of[later]) <= set(cover.sets_of[earlier]) for earlier, later in arcs)
    with suppress(GaveUp):
        engines.compiled("orcp.search.covers.needs.engine", engines.clock.share(1 if is_mild else 0.4))


def _both_if_tight(engines: Engines) -> None:
    engines.search(_BEAM_BEFORE_CHOICE)
    if _is_tight(engines) and engines.options.threads > 1 and not engines.standing.closed:
        engines.both()


def _covers(applies: Callable[[CoverForm], bool]) -> Callable[[Form], bool]:
    return lambda form: isinstance(form, CoverForm) and applies(form)


_GENERAL = (_both_if_tight, Engines.search, Engines.cpsat)
ROUTES = (
    Route(_covers(fits_plain), [_quick_search, _plain, *_GENERAL]),
    Route(_covers(lambda cover: cover.has_needs and fits_needs(cover)), [_quick_search, _needs, *_GENERAL]),
    Route(_covers(lambda cover: True), _GENERAL),
)

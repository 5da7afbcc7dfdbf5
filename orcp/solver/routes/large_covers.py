"""Routes for covers that are too large for the searches."""

from contextlib import suppress

from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Form
from orcp.problems.clock import Clock, GaveUp
from orcp.search.subsets.covering import CoverSpace
from orcp.solver.engines import Engines, Route

ANNEALER = "heuristics.local_search.covers.annealing"
_QUICK_SECONDS = 2  # what CP-SAT closes in this time is not worth loading compiled code for
_SHARE_BEFORE_CPSAT = 0.1
_MOST_SECONDS_BEFORE_CPSAT = 10


def _is_large(form: Form) -> bool:
    return isinstance(form, CoverForm) and not CoverSpace.accepts(form)


def anneal(engines: Engines, clock: Clock | None = None) -> None:
    """For a set cover, until time is up. It proves nothing, so an engine that the user has named does without."""
    if engines.options.engine == "auto":
        engines.compiled(ANNEALER, clock)


def _cpsat_from_a_good_plan(engines: Engines) -> None:
    if not engines.may_use_cpsat:
        return
    from orcp.models.catalogue import choose  # slow to load

    choose(engines.form)  # gives up if no model fits
    with suppress(GaveUp):
        engines.cpsat(Clock(_QUICK_SECONDS, engines.clock))
    if not engines.incumbent.closed:
        with suppress(GaveUp):
            anneal(engines, Clock(_MOST_SECONDS_BEFORE_CPSAT, engines.clock.share(_SHARE_BEFORE_CPSAT)))
        engines.cpsat()


ROUTES = (
    Route(
        lambda form: _is_large(form) and isinstance(form, CoverForm) and form.is_set_cover,
        [_cpsat_from_a_good_plan, Engines.search, anneal],
    ),
    Route(_is_large, [Engines.cpsat, Engines.search]),
)

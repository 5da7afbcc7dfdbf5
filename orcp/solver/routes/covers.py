"""Routes for covers."""

from orcp.forms.cover import CoverForm
from orcp.solver.engines import Engines, Route

_TIGHT = 100  # a gap below one part in this many shows a strong LP, on which CP-SAT does well


def _both_if_tight(engines: Engines) -> None:
    if _TIGHT * (engines.standing.value - engines.standing.bound) < engines.standing.value:
        engines.both()


ROUTES = (
    Route(
        lambda form: isinstance(form, CoverForm),
        [lambda engines: engines.search(4096), _both_if_tight, Engines.search, Engines.cpsat],
    ),
)

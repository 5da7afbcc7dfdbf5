"""Routes for covers that are too large for the searches."""

from orcp.forms.cover import CoverForm
from orcp.search.subsets.covering import CoverSpace
from orcp.solver.engines import Engines, Route

ROUTES = (
    Route(lambda form: isinstance(form, CoverForm) and not CoverSpace.accepts(form), [Engines.cpsat, Engines.search]),
)

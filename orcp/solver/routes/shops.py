"""Routes for concurrent open shops."""

from orcp.forms.shop import ShopForm
from orcp.solver.engines import BEAM, Engines, Route

_LARGEST_PROVABLE = 64

ROUTES = (
    Route(lambda form: isinstance(form, ShopForm) and form.size <= _LARGEST_PROVABLE, [Engines.search, Engines.cpsat]),
    Route(lambda form: isinstance(form, ShopForm), [lambda engines: engines.search(BEAM)]),
)

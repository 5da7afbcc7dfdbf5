"""Which engines work on a form, and in what order. The first route that applies is taken."""

from orcp.forms.incumbent import Form
from orcp.solver.engines import Route
from orcp.solver.routes import covers, large_covers, one_machine, several_machines, shops

ROUTES = (*large_covers.ROUTES, *covers.ROUTES, *shops.ROUTES, *one_machine.ROUTES, *several_machines.ROUTES)


def route_for(form: Form) -> Route:
    return next(route for route in ROUTES if route.applies(form))

"""Routes for the makespan, for several machines, and for whatever else no other route takes."""

from orcp.solver.engines import Engines, Route

ROUTES = (Route(lambda form: True, [Engines.cpsat, Engines.search]),)

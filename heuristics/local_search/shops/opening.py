"""The compiled module that anneals once, to give a search a good solution to start from."""

from heuristics.local_search.shops import annealing
from orcp.compiled.running import Resources
from orcp.forms.incumbent import Incumbent

_MOVES = 25  # times the cube of the size

warm = annealing.warm


def solve(incumbent: Incumbent, resources: Resources) -> None:
    annealing.cool(incumbent, _MOVES * incumbent.form.size**3, resources)

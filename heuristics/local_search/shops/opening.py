"""The compiled module that anneals once, to give a search a good solution to start from."""

from heuristics.local_search.shops import annealing
from orcp.compiled.running import Means
from orcp.forms.standing import Standing

_MOVES = 25  # times the cube of the size

warm = annealing.warm


def solve(standing: Standing, means: Means) -> None:
    annealing.cool(standing, _MOVES * standing.form.size**3, means)

"""The compiled module for a user who asked for the search: it tries to prove until time is up."""

from functools import partial

from orcp.search.shops import engine

solve = partial(engine.solve, gives_up=False)
warm = engine.warm

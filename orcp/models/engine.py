"""CP-SAT as one engine among others. It cannot be paused, so each turn starts it anew, for longer."""

import math
from contextlib import suppress

from orcp.compiled.running import Resources, Turns
from orcp.forms.incumbent import Incumbent
from orcp.models.catalogue import choose
from orcp.models.cpsat import run_cpsat
from orcp.problems.clock import Clock, GaveUp

_FIRST_TURN = 8  # seconds, times its share
_GROWTH = 3  # so that the turns that came to nothing cost half of the last
_DETERMINISTIC_TIME = 0.4  # CP-SAT's own unit of work, for each second on these models


def turns(incumbent: Incumbent, resources: Resources) -> Turns:
    formulation, threads = choose(incumbent.form), resources.threads
    seconds = _FIRST_TURN * resources.share if resources.share < 1 else math.inf
    while not incumbent.closed:
        resources.clock.check()
        # One worker must stop at the same point on every run.
        clock = Clock(seconds if threads > 1 else math.inf, resources.clock)
        work = math.inf if threads > 1 else seconds * _DETERMINISTIC_TIME
        with suppress(GaveUp):
            run_cpsat(formulation, incumbent, clock, threads, resources.seed, resources.hints, work)
        yield seconds
        seconds *= _GROWTH

"""Holding the searches and CP-SAT against each other."""

from dataclasses import replace

from orcp.forms.incumbent import Incumbent
from orcp.problems.clock import Clock
from orcp.solver.options import Options
from orcp.solver.turns import take_turns

_SIDES = ("search", "the search", 0.5), ("cpsat", "CP-SAT", 1)  # with their shares of the time that is left


def cross_check(incumbent: Incumbent, options: Options, clock: Clock, notes: list[str]) -> bool:
    """Whether both prove the optimum, neither knowing the other's work. A bound above the other's solution raises."""
    if not incumbent.value:
        return True
    own = [Incumbent(incumbent.form, incumbent.plan) for _ in _SIDES]
    try:
        for side, (engine, name, share) in zip(own, _SIDES):
            take_turns(side, replace(options, engine=engine, cross_check=False), clock.share(share), notes)
            if not side.closed:
                notes.append(f"{name} did not prove the optimum")
    finally:
        for side in own:
            incumbent.offer(side.plan)
            incumbent.prove(side.bound, side.proof)
    return all(side.closed for side in own)

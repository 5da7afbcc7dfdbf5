"""Reductions that keep some optimal solution, for both engines."""

from dataclasses import replace

from orcp.forms.case import Case
from orcp.forms.network import Network
from orcp.forms.shop_dominance import with_dominance
from orcp.forms.structure import is_and_only
from orcp.problems.clock import Clock
from orcp.solver.presolve.covers import reduce_cover
from orcp.solver.presolve.jobs import reduce_network
from orcp.solver.presolve.reduction import Reduction, unchanged

__all__ = ["Reduction", "presolve"]

_MOST_JOBS_FOR_A_COVER = 300  # elements and sets: beyond this the cover's own engines do better


def presolve(case: Case, clock: Clock) -> Reduction:
    """Each problem goes to the engines in the form that suits it, whichever way it was written."""
    if case.is_shop:
        return unchanged(with_dominance(case.shop))
    as_jobs = isinstance(case.form, Network) or case.form.size + len(case.cover.members) <= _MOST_JOBS_FOR_A_COVER
    if not case.is_cover or (as_jobs and is_and_only(case.network)):
        reduced = reduce_network(case.network, clock)
        return replace(reduced, restore=lambda plans: case.plan_of_jobs(reduced.restore(plans)))
    covered = reduce_cover(case.cover, clock)
    return replace(covered, restore=lambda plans: case.plan_of_elements(covered.restore(plans)))

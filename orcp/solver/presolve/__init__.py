"""Reductions that keep some optimal solution, for both engines."""

from dataclasses import replace

from orcp.forms.case import Case
from orcp.forms.cover import CoverForm
from orcp.forms.network import Network
from orcp.forms.structure import is_and_only
from orcp.problems.clock import Clock
from orcp.search.covers.fits import fits_needs
from orcp.solver.presolve.covers import reduce_cover
from orcp.solver.presolve.jobs import reduce_network
from orcp.solver.presolve.reduction import Reduction, unchanged
from orcp.solver.presolve.shops import with_dominance

__all__ = ["Reduction", "presolve"]

_MOST_JOBS_FOR_A_COVER = 300
_SMALL_BLOCK, _DENSE_BLOCK = 20, 3  # elements; memberships for each


def presolve(case: Case, clock: Clock) -> Reduction:
    """Each problem goes to the engines in the form that suits it, whichever way it was written."""
    if case.is_shop:
        return unchanged(with_dominance(case.shop))
    as_jobs = isinstance(case.form, Network) or case.form.size + len(case.cover.members) <= _MOST_JOBS_FOR_A_COVER
    if not case.is_cover or (as_jobs and is_and_only(case.network)):
        reduced = reduce_network(case.network, clock)
        if not (case.is_cover and _suits_the_needs_engine(case.cover, reduced)):
            return replace(reduced, restore=lambda plans: case.plan_of_jobs(reduced.restore(plans)))
    covered = reduce_cover(case.cover, clock)
    return replace(covered, restore=lambda plans: case.plan_of_elements(covered.restore(plans)))


def _suits_the_needs_engine(cover: CoverForm, as_jobs: Reduction) -> bool:
    """Sets that need all their elements are AND-precedence, but its LP is weak on a large, dense block."""

    def is_hard(block: Network) -> bool:
        elements = sum(map(bool, block.duration))
        return elements > _SMALL_BLOCK and block.arc_count >= _DENSE_BLOCK * elements

    has_hard_block = any(is_hard(part) for part in as_jobs.parts if isinstance(part, Network))
    return has_hard_block and cover.has_needs and not cover.has_precedence and fits_needs(cover)

"""Reductions that keep some optimal solution, for all engines."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from heuristics.algorithm import Algorithm
from orcp.forms.case import Case
from orcp.forms.cover import CoverForm, cover_within
from orcp.forms.incumbent import value_of
from orcp.forms.network import Network
from orcp.forms.shop_dominance import with_dominance
from orcp.forms.structure import is_and_only
from orcp.problems.clock import Clock, GaveUp
from orcp.problems.scheduling import Job, SchedulingInstance
from orcp.solver.presolve.covers import reduce_cover, reduce_cover_within
from orcp.solver.presolve.jobs import reduce_network
from orcp.solver.presolve.reduction import Reduction, unchanged
from orcp.solver.presolve.trivial_jobs import without_trivial_jobs

__all__ = ["Reduction", "presolve"]

_MOST_JOBS_FOR_A_COVER = 300  # elements and sets: beyond this the cover's own engines do better


def presolve(case: Case, clock: Clock, algorithms: Sequence[Algorithm] = ()) -> Reduction:
    """Each problem goes to the engines in the form that suits it, whichever way it was written.

    Where jobs are set aside, `algorithms` are tried on the rest, in case one has become exact.
    """
    if case.is_shop:
        return unchanged(with_dominance(case.shop))
    if isinstance(form := case.form, CoverForm) and not (
        form.size + len(form.members) <= _MOST_JOBS_FOR_A_COVER and is_and_only(case.network)
    ):
        return reduce_cover(form, clock)
    trimmed = without_trivial_jobs(case.network)
    reduced = Reduction([], lambda plans: [])
    for core in trimmed.parts:
        assert isinstance(core, Network)
        if core is case.network:
            reduced = _reduce_jobs(core, clock)
        else:
            reduced = _solved(core, case, algorithms, clock) or _reduce_jobs(_in_coarsest_time(core), clock)
    return Reduction(
        reduced.parts,
        lambda plans: case.plan_of_jobs(trimmed.restore([reduced.restore(plans)])),
        trimmed.offset + reduced.offset,
    )


def _reduce_jobs(network: Network, clock: Clock) -> Reduction:
    if is_and_only(network) or not (view := cover_within(network)):
        return reduce_network(network, clock)
    return reduce_cover_within(*view, clock)


def _solved(core: Network, whole: Case, algorithms: Sequence[Algorithm], clock: Clock) -> Reduction | None:
    """The core is made a case of its own, since the theorems are stated on cases."""
    if not algorithms:
        return None
    duration, release = ([time * whole.time_unit for time in times] for times in (core.duration, core.release))
    weight, need = [each * whole.weight_unit for each in core.weight], [max(1, each) for each in core.need]
    jobs = list(map(Job, range(core.size), duration, weight, release, core.after_all, core.after_any, need))
    case = Case(SchedulingInstance(jobs, core.machines, "makespan" if core.makespan else "weighted_completion"))
    if exact := next((each for each in algorithms if each.runs_on(case) and each.guarantee(case) == 1), None):
        with suppress(GaveUp):
            plan = case.plan_of(exact.solution(case, clock, 0))
            return Reduction([], lambda plans: plan, value_of(core, plan))
    return None


def _in_coarsest_time(core: Network) -> Network:
    """A job that was set aside may be all that kept the durations from being 1. The weights take up the factor."""
    unit = math.gcd(*core.duration, *core.release)
    if core.makespan or unit <= 1:
        return core
    duration, release = ([time // unit for time in times] for times in (core.duration, core.release))
    return replace(core, duration=duration, release=release, weight=[weight * unit for weight in core.weight])

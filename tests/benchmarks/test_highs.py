"""A peer's wrong model would make the comparison worthless."""

from dataclasses import replace

import pytest

from benchmarks.peers import highs
from orcp import SchedulingInstance
from orcp.forms.case import Case
from tests.oracle import optimum
from tests.samples import KINDS, feasible


def without_instant_jobs(instance):
    if not isinstance(instance, SchedulingInstance) or highs.accepts(Case(instance).form):
        return instance
    return replace(instance, jobs=[replace(job, duration=job.duration or 2) for job in instance.jobs])


@pytest.mark.parametrize("kind", [kind for kind in KINDS if not kind.startswith(("preemptive", "formulas-"))])
def test_each_model_proves_the_optimum(kind):
    for given, known in feasible(kind, 6):
        instance = without_instant_jobs(given)
        case, best = Case(instance), known if instance is given else optimum(instance)
        assert highs.accepts(case.form)
        assert case.in_units(highs.solve(case.form, 60, 1)) == best, instance

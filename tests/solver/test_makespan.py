"""Bounds, certificates and local searches for a makespan where packing decides."""

import json
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product
from random import Random

import pytest

import orcp
from heuristics.local_search.makespan_search import makespan_search
from heuristics.local_search.rebalancing import fullest_subset
from heuristics.local_search.warm_start import first_plan
from orcp.forms.case import Case
from orcp.forms.incumbent import Incumbent
from orcp.problems.clock import Clock
from orcp.relaxations.bin_packing import packings
from orcp.relaxations.job_count import best_count
from orcp.solver.certificates import by_packing
from tests.samples import feasible, scaled
from verify.budget import Budget, Unfinished
from verify.certificates import derived_bound
from verify.certificates.entries import Rejected

KINDS = ["makespan", "makespan-or", "makespan-and-or", "makespan-free", "makespan-release", "formulas-makespan"]
every_makespan = pytest.mark.parametrize("kind", KINDS)


@cache
def cases(kind):
    return [(Case(instance), best) for instance, best in feasible(kind, 80) if best]


def free(durations, machines, **settings):
    jobs = [orcp.Job(job, duration) for job, duration in enumerate(durations)]
    return orcp.SchedulingInstance(jobs, machines, "makespan", **settings)


@every_makespan
def test_no_count_proves_more_than_the_optimum(kind):
    for case, best in cases(kind):
        for time, longest, machines in product([0, 1, "5/2", 4, 30], range(1, 8), range(1, 5)):
            with suppress(Rejected):
                content = {"kind": "job-count", "time": time, "longest": longest, "machines": machines}
                assert derived_bound(case.instance, content) <= best, case.instance
        if count := best_count(case.network):
            content = {"kind": "job-count", **count._asdict(), "time": count.time * case.time_unit}
            assert derived_bound(case.instance, content) == case.in_units(count.bound) <= best


@every_makespan
def test_no_values_prove_more_than_the_optimum(kind):
    random = Random(kind)
    for case, best in cases(kind):
        for _ in range(10):
            values = [random.choice([0, 1, 1, length]) * (length > 0) for length in case.network.duration]
            assert derived_bound(case.instance, {"kind": "bin-packing", "values": values, "limit": 99}) <= best
        for packing in packings(case.network, 0, 99, Clock()):
            content = {"kind": "bin-packing", "values": packing.values, "limit": 99 * case.time_unit}
            assert derived_bound(case.instance, content) == case.in_units(packing.bound) <= best


@pytest.mark.parametrize("unit", [1, Fraction(3, 7)])
def test_packing_proves_what_counting_cannot(unit):
    case = Case(scaled(free([7, 7, 4, 4, 4, 4], 3), unit, 1))
    assert best_count(case.network).bound == 10
    assert [found.bound for found in by_packing(case, 11, Clock())] == [11 * unit]


@pytest.mark.parametrize(
    "content",
    [
        {"kind": "job-count", "time": 0, "longest": 3, "machines": 1},
        {"kind": "bin-packing", "values": [1, 1, 1], "limit": 9},
    ],
)
def test_these_certificates_hold_only_for_a_makespan_without_preemption(content):
    instance = free([2, 2, 2], 2)
    assert derived_bound(instance, content) == 4
    for other in replace(instance, preemption="any"), replace(instance, objective="weighted_completion"):
        with pytest.raises(Rejected, match="only a makespan without preemption"):
            derived_bound(other, content)


def test_a_job_without_length_has_no_value():
    with pytest.raises(Rejected, match="needs no machine"):
        derived_bound(free([2, 0], 2), {"kind": "bin-packing", "values": [1, 1], "limit": 9})


@pytest.mark.parametrize("limits", [{"steps": 10**6}, {"memory": 10**6}])
def test_a_packing_certificate_cannot_hang_the_check(limits):
    powers = [2**power for power in range(60)]
    with pytest.raises(Unfinished):
        derived_bound(free(powers, 2), {"kind": "bin-packing", "values": powers, "limit": 2**60}, Budget(**limits))


@pytest.mark.parametrize(
    ("durations", "machines", "kind"),
    [
        (Random(1).choices(range(1, 1000), k=500), 5, "witness-time"),
        (Random(1).choices(range(90, 100), k=41), 10, "job-count"),
        ([7, 7, 4, 4, 4, 4] * 4, 12, "bin-packing"),
    ],
)
def test_a_solve_ends_with_a_certificate_that_check_confirms(durations, machines, kind):
    instance = free(durations, machines)
    result = orcp.solve(instance, workers=1)
    judged = orcp.check(instance, json.loads(json.dumps(result.to_json())))
    assert (result.proof, result.certificate["kind"], judged.lower_bound) == ("certificate", kind, result.objective)


def test_the_fullest_subset_is_the_best_of_all():
    random = Random(0)
    for _ in range(200):
        lengths, room = random.choices(range(1, 30), k=random.randint(0, 6)), random.randint(0, 70)
        sums = {taken: sum(map(int.__mul__, lengths, taken)) for taken in product((0, 1), repeat=len(lengths))}
        assert sums[tuple(fullest_subset(lengths, room))] == max(total for total in sums.values() if total <= room)
    assert fullest_subset([10**30, 3 * 10**30, 10**40], 35 * 10**29) == [False, True, False]


@every_makespan
def test_rebalancing_mostly_finds_the_optimum(kind):
    missed = 0
    for case, best in cases(kind):
        incumbent = Incumbent(case.form, first_plan(case.form))
        incumbent.prove(best // case.value_unit, "search")
        makespan_search(case.form, incumbent, 500, Random(0), Clock(60))
        missed += not incumbent.closed
    assert missed <= len(cases(kind)) // 40

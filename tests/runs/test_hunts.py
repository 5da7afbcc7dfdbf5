"""Hunts find known worst cases from random starts, stay in their class, and shrink."""

import os
from fractions import Fraction
from random import Random

import pytest

import orcp
from heuristics.local_search.warm_start import first_plan
from orcp.families.catalogue import FAMILIES
from orcp.forms.case import Case
from orcp.forms.incumbent import value_of
from orcp.problems.clock import Clock
from orcp.runs.hunts import annealing, candidates, hunting, measuring, moves, worst_weights
from orcp.search.exhaustive import optima, starts, subsets
from tests.oracle import optimum
from tests.samples import KINDS, feasible

PATIENT = {"time_limit": 600}  # the steps end the annealing, so that the tests do not depend on speed


def test_list_scheduling_on_two_machines_reaches_three_halves():
    found = orcp.hunt("makespan", 6, algorithm="list-scheduling", steps=2500, **PATIENT)
    report = orcp.certify(found.instance, "list-scheduling").algorithms[0]
    assert found.ratio == report.ratio_low == Fraction(3, 2)
    assert len(found.instance.jobs) <= 4
    assert not found.violated


def test_a_relaxations_gap():
    found = orcp.hunt("bipartite", 5, relaxation="minimal-chain", steps=300, **PATIENT)
    assert found.ratio == orcp.bound(found.instance, "minimal-chain").gap("minimal-chain") > 1


@pytest.mark.parametrize("family", [name for name, family in FAMILIES.items() if family.varies])
def test_a_finding_is_true_and_in_the_class(family):
    found = orcp.hunt(family, 4, algorithm="list-scheduling", steps=30, **PATIENT)
    assert FAMILIES[family].contains(Case(found.instance))
    assert orcp.check(found.instance, found.proof).lower_bound == found.optimum
    assert found.value == orcp.solve(found.instance, algorithm="list-scheduling").objective
    assert found.optimum == (
        orcp.solve(found.instance).objective if "preemptive" in family else optimum(found.instance)
    )


def test_a_crash_is_reported_with_a_small_instance():
    found = orcp.hunt(
        "independent", 7, algorithm=lambda i: sorted(i.jobs, key=lambda j: -j.weight / j.duration), **PATIENT
    )
    assert "ZeroDivisionError" in found.failure
    assert [job.duration for job in found.instance.jobs] == [0]


@pytest.mark.parametrize("kind", [kind for kind in KINDS if not kind.startswith("preemptive")])
def test_the_compiled_oracle_is_exact_below_its_cutoff(kind):
    oracle = optima.Oracle()
    for instance, best in feasible(kind, 30):
        case = Case(instance)
        if case.form.size <= 16:
            whole = best // case.value_unit
            assert oracle.optimum(case.form, whole + 1) == oracle.optimum(case.form, 2**70) == whole, instance
            assert oracle.optimum(case.form, whole // 2) >= whole // 2
    optima.warm()
    kernels = subsets.best_order, subsets.best_shop_order, starts.best_schedule, starts.best_nonpreemptive_shop
    assert [len(kernel.signatures) for kernel in kernels] == [1] * 4


@pytest.mark.parametrize("family", [name for name, family in FAMILIES.items() if family.varies])
def test_a_candidate_has_the_form_of_its_instance(family):
    task = hunting._task(family, 5, None, None, hunting._subject("list-scheduling", None, None, None), 0)
    candidate, changes = (
        candidates.candidate_of(task.instance_class.model, task.instance_class),
        moves.CandidateMoves(task.instance_class, Random(1)),
    )
    for _ in range(80):
        candidate = changes.changed(candidate)
        quick, full = (
            candidates.case_of(candidate, task.instance_class),
            Case(candidates.instance_of(candidate, task.instance_class)),
        )
        assert quick.blocked() == full.blocked()
        if not full.blocked():
            plan = first_plan(full.form)
            assert (
                quick.in_units(value_of(quick.form, plan)) == orcp.check(full.instance, full.solution(plan)).objective
            )


def test_the_greedy_is_pushed_far_beyond_what_a_sweep_meets():
    found = orcp.hunt("mssc", 8, algorithm="density-greedy", steps=8000, **PATIENT)
    assert found.ratio > Fraction(5, 4) and {group.weight for group in found.instance.sets} == {1}


@pytest.mark.parametrize(("size", "worst"), [(4, Fraction(5, 4)), (6, Fraction(38, 27))])
def test_the_lp_proposes_the_worst_weights_for_the_greedy(size, worst):
    instance_class = hunting._task(
        "mssc", size, None, None, hunting._subject("density-greedy", None, None, None), 0
    ).instance_class
    proposals = (
        worst_weights.proposal(candidates.candidate_of(instance_class.model, instance_class), 40, Random(n), Clock())
        for n in range(3)
    )
    instances = [candidates.instance_of(candidate, instance_class) for candidate in proposals]
    ratios = [Fraction(orcp.solve(each, algorithm="density-greedy").objective, optimum(each)) for each in instances]
    assert max(ratios) == worst


def test_a_hunt_with_costs_takes_proposals_and_stays_true():
    tests = [orcp.Element(name, cost) for name, cost in zip("abcde", (0, 1, 2, 3, 5))]
    start = orcp.CoverInstance(tests, [orcp.CoverSet("s", ["b", "c"], weight=2), orcp.CoverSet("t", ["d"])])
    found = orcp.hunt(start=start, algorithm="density-greedy", steps=3000, **PATIENT)
    assert 1 < found.ratio == Fraction(found.value, optimum(found.instance)) < 4


@pytest.mark.parametrize("name", ["alpha-point-time", "kernel-rounding", "density-greedy", "closure-greedy"])
def test_repeated_sets_are_measured_as_certify_measures_them(name):
    task = hunting._task("vertex-cover", 6, None, None, hunting._subject(name, None, None, None), 0)
    candidate, changes = (
        candidates.candidate_of(task.instance_class.model, task.instance_class),
        moves.CandidateMoves(task.instance_class, Random(1)),
    )
    for _ in range(60):
        case = candidates.case_of(trial := changes.changed(candidate), task.instance_class)
        if task.instance_class.contains(case):
            candidate, measured = trial, measuring.Measure(task.subject).of(case, 0, Clock())
            assert case.in_units(measured.value) == orcp.solve(case.instance, algorithm=name).objective


def test_epsilon_reaches_hunts_and_sweeps():
    subject = {"family": "bipartite-release", "epsilon": Fraction(1, 7)}
    found = orcp.hunt(size=3, algorithm="alpha-point-interval", steps=3, **subject, **PATIENT)
    swept = orcp.sweep(sizes=[3], count=1, algorithms="alpha-point-interval", workers=1, **subject)
    assert found.guarantee.denominator == swept.worst("alpha-point-interval").guarantee.denominator == 7


def test_a_hunt_reports_the_best_that_it_has_seen():
    task = hunting._task("multitree", 6, None, None, hunting._subject("density-greedy", None, None, None), 3)
    seen = annealing.advance(annealing.HuntState(Random("3 0")), task, Clock(), 1500).best
    assert orcp.hunt("multitree", 6, algorithm="density-greedy", steps=1500, seed=3, **PATIENT).ratio >= seen.ratio > 1


def test_a_shops_machine_count_varies_unless_it_is_fixed():
    def counts(**settings):
        seen = set()
        orcp.hunt(
            "shop", 4, algorithm=lambda shop: seen.add(shop.machines) or shop.jobs, steps=400, **PATIENT, **settings
        )
        return seen

    assert len(counts()) > 2 and counts(machines=2) == {2}


@pytest.mark.parametrize("name", ["tests.csv", "courses.csv", "orders.csv", "ranking.csv", "release.json"])
def test_a_hunt_from_an_instance_keeps_its_class_and_at_least_its_ratio(examples, name):
    start = orcp.load(examples / name)
    own = orcp.certify(start, "list-scheduling").algorithms[0].ratio_low
    for steps in 1, 300:
        found = orcp.hunt(start=start, algorithm="list-scheduling", steps=steps, **PATIENT)
        assert found.ratio >= own and type(found.instance) is type(start)
    assert found.ratio > own
    assert any(getattr(job, "release", 0) for job in getattr(found.instance, "jobs", ())) <= (name == "release.json")


def test_a_laminar_start_stays_laminar():
    start = orcp.generate("laminar", 7, 2)
    assert orcp.hunt(start=start, algorithm="density-greedy", steps=1500, **PATIENT).ratio == 1
    assert orcp.hunt("mssc", start=start, algorithm="density-greedy", steps=1500, **PATIENT).ratio > 1


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"family": "or"},
        {"size": 4},
        {"size": 4, "start": orcp.generate("or", 4)},
        {"family": "and", "start": orcp.generate("or", 9)},
    ],
)
def test_a_hunt_needs_one_class(settings):
    with pytest.raises(orcp.InputError):
        orcp.hunt(algorithm="list-scheduling", **settings)


def test_other_cores_anneal_too():
    def marked(instance):
        if os.getpid() != here:
            raise ValueError("from afar")
        return instance.jobs

    here = os.getpid()
    found = orcp.hunt("independent", 1, algorithm=marked, workers=2, **PATIENT)
    assert "from afar" in found.failure

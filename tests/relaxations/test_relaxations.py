"""No relaxation exceeds the optimum, and the gap families give their known values."""

from fractions import Fraction
from itertools import combinations

import pytest

import orcp
from orcp import Job, SchedulingInstance
from orcp.forms.case import Case
from orcp.problems.clock import Clock
from orcp.relaxations.catalogue import RELAXATIONS
from orcp.relaxations.completion_times import CompletionProgram
from orcp.relaxations.linear_program import LinearProgram
from tests.samples import KINDS, feasible


@pytest.mark.parametrize("name", RELAXATIONS)
def test_never_above_the_optimum_and_sometimes_tight(name):
    relaxation, tight = RELAXATIONS[name], 0
    for instance, best in (pair for kind in KINDS for pair in feasible(kind, 10)):
        case = Case(instance)
        if relaxation.applies(case):
            value = case.in_units(relaxation.value(case, Clock()))
            assert value <= best, instance
            tight += value == best > 0
    assert tight


GAP_TABLES = [
    ("lemma-4.11", "all-but-one", range(3, 11), [4, 6, 9, 12, 16, 20, 25, 30], [4, 10, 18, 28, 40, 54, 70, 88]),
    ("lemma-4.12", "linear-ordering", range(1, 6), [1, 2, 3, 4, 5], [1, 3, 6, 10, 15]),
    ("lemma-4.12", "linear-ordering-cuts", range(1, 6), [1, 2, 3, 4, 5], [1, 3, 6, 10, 15]),
    (
        "lemma-4.24",
        "minimal-chain",
        range(1, 8),
        [Fraction(1, 2), 2, 3, 4, 5, 6, 7],
        [Fraction(n * n, 2) for n in range(1, 8)],
    ),
]


@pytest.mark.parametrize(("family", "name", "sizes", "values", "optima"), GAP_TABLES)
def test_the_gap_tables(family, name, sizes, values, optima):
    found = [orcp.bound(orcp.generate(family, size), name) for size in sizes]
    assert [bounds.values[name] for bounds in found] == values
    assert [bounds.result.lower_bound for bounds in found] == optima


def test_the_cuts_can_raise_the_ordering_lp():
    found = (
        orcp.bound(orcp.generate("bipartite", 7, seed), ["linear-ordering", "linear-ordering-cuts"])
        for seed in range(60)
    )
    assert any(bounds.values["linear-ordering"] < bounds.values["linear-ordering-cuts"] for bounds in found)


def test_separation_reaches_the_value_of_the_whole_shop_lp():
    for instance, _ in feasible("shop-preemptive", 40):
        shop = Case(instance).shop
        whole = LinearProgram(shop.ceiling, Clock())
        ends = [whole.variable(0, 10**4) for _ in shop.weight]
        whole.pay(zip(shop.weight, ends))
        for machine in range(shop.machines):
            for jobs in (jobs for size in range(shop.size) for jobs in combinations(range(shop.size), size + 1)):
                load, date = (sum(shop.duration[j][machine] for j in jobs), min(shop.release[j][machine] for j in jobs))
                whole.at_least([(2 * shop.duration[j][machine], ends[j]) for j in jobs], load * (2 * date + load))
                whole.at_least([(1, ends[jobs[0]])], shop.release[jobs[0]][machine])
        assert float(CompletionProgram(shop, Clock()).value()) == pytest.approx(float(whole.solve().value()))


def test_an_lp_that_is_too_large_is_skipped_with_the_reason():
    instance = SchedulingInstance([Job("a", 10**6 + 1), Job("b", 10**6)])
    bounds = orcp.bound(instance)
    assert "too many for the time limit" in bounds.skipped["time-indexed"]
    assert bounds.values["completion-time"] == bounds.result.objective


def test_earliest_starts_minimal_chains_and_bottlenecks():
    jobs = [
        Job("a", 5),
        Job("b", 1.5),
        Job("c", 1, after_any=["b"]),
        Job("k", 1, after_any=["a", "c"]),
        Job("z", 2, after_any=["k"]),
    ]
    instance = SchedulingInstance(jobs)
    assert orcp.earliest_starts(instance) == {"a": 0, "b": 0, "c": 1.5, "k": 2.5, "z": 3.5}
    assert orcp.minimal_chain(instance, "k") == (3.5, ["b", "c", "k"])
    assert orcp.minimal_chain(instance, "z", given=["a"]) == (3, ["k", "z"])
    assert orcp.bottleneck_sets(instance) == {"b": {"c"}, "k": {"z"}}

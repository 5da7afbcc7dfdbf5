"""The steps of docs/arguments.md that a computation settles, the tight families, and the large-LP paths."""

import math
from fractions import Fraction
from random import Random

import pytest

import orcp
from heuristics import alpha_points, kernel_rounding, lp_order
from heuristics.catalogue import ALGORITHMS
from orcp import CoverInstance, CoverSet, Element, Job, SchedulingInstance
from orcp.forms.case import Case
from orcp.problems.clock import Clock, GaveUp
from orcp.relaxations import linear_program, minimal_chains
from orcp.relaxations.catalogue import RELAXATIONS
from tests.oracle import optimum


def cost(name, instance):
    return orcp.check(instance, ALGORITHMS[name].solution(Case(instance), Clock(), 0)).objective


def test_the_poisson_tail_at_the_threshold():
    g = 1.2565
    for k in range(2, 45):
        assert math.exp(-g * k) * sum((g * k) ** i / math.factorial(i) for i in range(k)) < math.exp(-g) - 1e-6
    assert 45 * (g - 1 - math.log(g)) > g


def test_kernel_rounding_gives_up_rather_than_miss_its_ratio(monkeypatch):
    monkeypatch.setattr(kernel_rounding, "ratio", lambda cover: Fraction(1, 2))
    monkeypatch.setattr(kernel_rounding, "MOST_DRAWS", 5)
    with pytest.raises(GaveUp, match="none of 5 draws"):
        cost("kernel-rounding", orcp.generate("mssc", 5))


def test_the_greedy_is_exact_on_laminar_inforests():
    for random in map(Random, range(30)):
        jobs = [Job(leaf, random.choice([0, 1, 1, 1]), random.randint(0, 3)) for leaf in range(4)]
        roots = [job.id for job in jobs]
        for name in "xy":
            random.shuffle(roots)
            jobs.append(Job(name, 0, random.randint(0, 5), after_any=roots[:2]))
            roots[:2] = [name]
        instance = SchedulingInstance(jobs)
        assert ALGORITHMS["density-greedy"].guarantee(Case(instance)) == 1
        assert cost("density-greedy", instance) == optimum(instance)


def test_a_large_need_rounds_its_factor_up():
    instance = CoverInstance(map(Element, range(20)), [CoverSet("s", range(20), 19)])
    excess = ALGORITHMS["density-greedy"].guarantee(Case(instance)) - sum(Fraction(4, k) for k in range(1, 20))
    assert 0 <= excess <= Fraction(1, 100)


def test_insertion_search_ends_where_no_move_forward_gains():
    for seed in range(10):
        instance = orcp.generate("prec-pipelined", 7, seed)
        found = orcp.solve(instance, algorithm="insertion-search", epsilon="1/1000000000", prove=False)
        order = list(found.solution.order)
        moved = ([*order[:i], order[j], *order[i:j], *order[j + 1 :]] for j in range(7) for i in range(j + 1))
        judged = [orcp.check(instance, orcp.Ordering(tuple(each))) for each in moved]
        assert found.objective == min(each.objective for each in judged if each.ok)


def test_epsilon_reaches_the_guarantee_but_not_a_claimed_one():
    instance, name = orcp.generate("vertex-cover", 5), "alpha-point-interval"
    assert orcp.certify(instance, name, epsilon="1/10").algorithms[0].guarantee == Fraction(41, 10)
    assert orcp.certify(instance, name, epsilon=1, guarantee=7).algorithms[0].guarantee == 7
    with pytest.raises(orcp.InputError, match="epsilon"):
        orcp.solve(instance, epsilon=0)


@pytest.mark.parametrize(
    ("name", "family"),
    [
        ("laminar-lp", "laminar-gmssc"),
        ("kernel-rounding", "gmssc"),
        ("completion-lp", "and"),
        ("shop-lp", "shop-preemptive"),
        ("shop-lp-order", "shop-release"),
        ("all-but-one", "all-but-one"),
    ],
)
def test_the_paths_for_large_programs_keep_the_guarantee(monkeypatch, name, family):
    monkeypatch.setattr(linear_program, "_LAZY_WORK", 0)
    monkeypatch.setattr(linear_program, "_FEWEST_VARIABLES_FOR_INTERIOR_POINTS", 0)
    monkeypatch.setattr(alpha_points, "_LARGE", 0)
    monkeypatch.setattr(lp_order, "_FEWEST_JOBS_FOR_FIRST_ROWS", 0)
    for seed in range(4):
        instance = orcp.generate(family, 4, seed)
        assert cost(name, instance) <= ALGORITHMS[name].guarantee(Case(instance)) * optimum(instance)


def test_two_algorithms_share_one_program(monkeypatch):
    built, build = [], lp_order._shop_program
    monkeypatch.setattr(lp_order, "_shop_program", lambda *given: built.append(given) or build(*given))
    assert len(orcp.certify(orcp.generate("shop", 5), ["shop-lp", "shop-lp-order"]).algorithms) == 2
    assert len(built) == 1


def test_the_bipartite_separation_reaches_the_full_program(monkeypatch):
    cases = [Case(orcp.generate(family, 6, seed)) for family in ("bipartite", "mssc") for seed in range(10)]
    value = RELAXATIONS["minimal-chain"].value
    separated = [float(value(case, Clock())) for case in cases]
    assert value(Case(orcp.generate("lemma-4.24", 20)), Clock()) == 20
    monkeypatch.setattr(minimal_chains, "is_bipartite", lambda network: False)
    assert separated == pytest.approx([float(value(case, Clock())) for case in cases])


@pytest.mark.parametrize(
    ("family", "size", "name", "ratio"),
    [
        ("tight-greedy", 3, "density-greedy", 1.28),
        ("tight-primal-dual", 5, "shop-primal-dual", 1.666),
        ("tight-sidney", 3, "sidney", 1.499),
    ],
)
def test_tight_families(family, size, name, ratio):
    instance = orcp.generate(family, size)
    assert cost(name, instance) >= ratio * optimum(instance)


def test_the_gap_of_the_time_indexed_program():
    assert orcp.bound(orcp.generate("tight-time-indexed", 3), "time-indexed").gap("time-indexed") == Fraction(5, 2)


def test_exact_cover_with_unit_jobs():
    yes, no = ([(1, 2, 3), (3, 4, 5), last] for last in ((4, 5, 6), (1, 5, 6)))
    reached, missed = (orcp.solve(orcp.exact_cover_to_or_scheduling(t, unit_jobs=True)).objective for t in (yes, no))
    assert reached == 6 * 2**2 + 3 * 2 < missed


def test_two_options_keep_the_optimum():
    wide = SchedulingInstance([*(Job(n, 5 - n, n % 2) for n in range(4)), Job("or1", 1, 9, after_any=range(4))])
    narrow = orcp.with_two_options(wide)
    assert max(len(job.after_any) for job in narrow.jobs) == 2
    assert optimum(narrow) == optimum(wide)

"""The compiled annealer keeps true accounts, and finds small optima."""

from dataclasses import replace

import pytest

import orcp
from heuristics.local_search.shops import annealing, order_moves, rigid_moves, scope
from heuristics.local_search.shops.walkers import RigidWalker
from heuristics.local_search.warm_start import first_plan
from orcp.compiled.running import Resources
from orcp.forms.case import Case
from orcp.forms.incumbent import Incumbent
from orcp.problems.clock import Clock
from tests.samples import KINDS, feasible


def annealed(shop, threads=1, seed=0):
    incumbent = Incumbent(shop, first_plan(shop))
    annealing.cool(incumbent, 2000 * shop.size, Resources(Clock(), threads, seed=seed))
    return incumbent


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind.startswith("shop")])
def test_one_cooling_finds_a_small_optimum(kind):
    for instance, best in feasible(kind, 20):
        case = Case(instance)
        if scope.accepts(case.form):
            solution = case.solution(annealed(case.form, threads=2).plan)
            assert orcp.check(instance, solution).objective == best, instance


@pytest.mark.parametrize("family", ["shop", "shop-preemptive", "shop-release"])
def test_a_seed_repeats_a_plan_that_is_nearly_optimal(family):
    instance = orcp.generate(family, 14, 3)
    shop = Case(instance).form
    first, second = annealed(shop, seed=5), annealed(shop, seed=5)
    assert first.plan == second.plan
    assert first.value <= 1.01 * orcp.solve(instance, prove=False).objective


def test_a_rigid_walk_values_its_best_plan_rightly():
    shop = Case(orcp.generate("shop-release", 20, 0)).form
    walker = RigidWalker(shop, first_plan(shop), 0)
    walker.walk(3000, 0.5)
    assert walker._walk.values[1] == shop.value(walker.best_plan()) < shop.value(first_plan(shop))


def test_a_long_run_ends_with_the_clock_or_at_the_bound():
    instance = orcp.generate("shop", 8, 0)
    shop, best = Case(instance).form, orcp.solve(instance).objective
    late, bounded = (Incumbent(shop, first_plan(shop)) for _ in range(2))
    annealing.solve(late, Resources(Clock(0)))
    bounded.prove(best, "search")
    annealing.solve(bounded, Resources(Clock(60)))
    assert bounded.value == best < late.value


def test_numbers_that_could_overflow_are_left_to_others():
    shop = Case(orcp.generate("shop", 5, 0)).form
    assert scope.accepts(shop)
    assert not scope.accepts(replace(shop, weight=[2**52] * 5))


def test_warming_compiles_all_that_a_solve_needs():
    annealing.warm()
    for family in "shop", "shop-preemptive", "shop-release":
        annealed(Case(orcp.generate(family, 6, 0)).form)
    kernels = order_moves.refresh, order_moves.try_moves, rigid_moves.retime, rigid_moves.try_moves
    assert [len(each.signatures) for each in kernels] == [1] * 4

"""The compiled search for one machine with release dates, forced on instances that brute force can solve."""

from dataclasses import replace
from functools import cache
from random import Random

import numpy as np
import pytest

import orcp
from heuristics.local_search.warm_start import first_plan
from orcp.compiled.running import Resources, run
from orcp.forms.case import Case
from orcp.forms.incumbent import Incumbent, value_of
from orcp.problems.clock import Clock, GaveUp
from orcp.search.releases import busy_times, pricing, solving, steps
from orcp.search.releases import space as spaces
from orcp.search.releases.space import ReleaseSpace
from orcp.search.releases.tariff import tariff_for
from orcp.search.subsets.passes import passes
from orcp.solver.engines import RELEASES
from tests.oracle import optimum
from tests.samples import DEPTH, scaled, scheduling, with_formulas
from tests.search.test_search import Stubborn

SHAPES = {
    "free": lambda random: scheduling(random, 7, "", True, top=random.choice([2, 5])),
    "or": lambda random: scheduling(random, 8, "any", True, top=random.choice([2, 5])),
    "k-of-n": lambda random: scheduling(random, 8, releases=True),
    "formulas": lambda random: with_formulas(random, most=7, releases=True),
}
every_shape = pytest.mark.parametrize("shape", SHAPES)


@cache
def cases(shape):
    """Networks with their optima. Half of the dates are 0, so that the rules for a state without dates apply."""
    found = []
    for seed in range(120 * DEPTH):
        random = Random(f"{shape} {seed}")
        instance = SHAPES[shape](random)
        jobs = [replace(job, release=job.release * bool(job.duration) * random.randrange(2)) for job in instance.jobs]
        instance = replace(instance, jobs=jobs)
        if best := optimum(instance):
            case = Case(instance)
            found.append((case.network, best // case.value_unit))
    return found


def assert_proves(space, best):
    incumbent = Stubborn(space.network, best)
    list(passes(space, incumbent, Clock(60), 1, 2**26))
    assert incumbent.bound == value_of(space.network, incumbent.plan) == best, space.network


@every_shape
def test_busy_times_alone_prove_the_optimum(shape):
    for network, best in cases(shape):
        assert_proves(ReleaseSpace(network, 0), best)


@every_shape
def test_found_prices_prove_the_optimum(shape, monkeypatch):
    monkeypatch.setattr(pricing, "_STEPS", 6)
    for network, best in cases(shape)[: 40 * DEPTH]:
        space = ReleaseSpace(network, 2**22)
        space.sharpen(2**20, first_plan(network), Clock())
        space.trusts_tariff = True
        assert_proves(space, best)


@every_shape
@pytest.mark.parametrize("most_cells", [0, 10**6])
def test_any_prices_are_sound_whether_or_not_conditions_are_tracked(shape, most_cells):
    random = np.random.default_rng(0)
    for network, best in cases(shape):
        space, times = ReleaseSpace(network, 0), network.horizon + 1
        falls = random.exponential(2, (1 + len(network.conditions), times)) * (random.random(times) < 0.5)
        curves = falls[:, ::-1].cumsum(axis=1)[:, ::-1].copy()
        space.tariff, space.trusts_tariff = tariff_for(space.jobs, curves[0], curves[1:], most_cells), True
        assert_proves(space, best)


@pytest.mark.parametrize("family", ["release", "or-release"])
def test_it_agrees_with_the_general_search_where_beams_drop_states(family):
    for seed in range(2 * DEPTH):
        instance = orcp.generate(family, 22, seed)
        case, best = Case(instance), orcp.solve(instance, prove=False, workers=1).objective
        incumbent = Incumbent(case.form, first_plan(case.form))
        run(solving.turns(incumbent, Resources(Clock(60), threads=2)))
        assert case.in_units(incumbent.bound) == case.in_units(incumbent.value) == best


def test_both_bounds_prove_the_same_on_more_than_64_jobs(monkeypatch):
    network, bounds = Case(orcp.generate("release", 66, 1)).form, set()
    for cells in 0, 1000:
        monkeypatch.setattr(spaces, "_CELLS_A_STEP", cells)
        incumbent = Incumbent(network, first_plan(network))
        run(solving.turns(incumbent, Resources(Clock(60))))
        bounds |= {incumbent.bound, incumbent.value}
    assert len(bounds) == 1


def test_prices_see_precedence_where_busy_times_do_not():
    network = Case(orcp.generate("or-release", 40, 1)).form
    space, incumbent = ReleaseSpace(network, 2**28), Incumbent(network, first_plan(network))
    space.sharpen(2**20, incumbent.plan, Clock())
    list(passes(space, incumbent, Clock(60), 1, 2**28))
    assert space.by_busy_times(space.root())[0] < 0.99 * incumbent.value < space.by_tariff(space.root())[0]


def test_large_numbers_are_solved_or_handed_over():
    instance = orcp.generate("or-release", 7, 2)
    for factor, is_compiled in (10**6, True), (10**9, False):
        large = scaled(instance, factor, factor)
        jobs = [
            replace(job, duration=job.duration + k % 2, weight=job.weight + k % 3) for k, job in enumerate(large.jobs)
        ]
        case = Case(replace(large, jobs=jobs))
        assert RELEASES.accepts(case.form) == is_compiled
        if is_compiled:
            assert_proves(ReleaseSpace(case.form, 2**28), optimum(case.instance))


def test_little_memory_ends_in_an_honest_bound():
    instance = orcp.generate("or-release", 25, 0)
    incumbent = Incumbent(form := Case(instance).form, first_plan(form))
    with pytest.raises(GaveUp, match="memory limit"):
        run(solving.turns(incumbent, Resources(Clock(60), memory=4000)))
    assert 0 < incumbent.bound <= orcp.solve(instance, prove=False).objective <= incumbent.value


def test_warming_compiles_all_that_a_solve_calls():
    kernels = (busy_times.busy_time_bounds, pricing._soft_starts)
    kernels += (steps.next_steps, steps.tariff_bounds, steps.weights_left)
    solving.warm()
    assert [len(kernel.signatures) for kernel in kernels] == [1] * len(kernels)
    for family in "release", "or-release":
        network = Case(orcp.generate(family, 40, 0)).form
        run(solving.turns(Incumbent(network, first_plan(network)), Resources(Clock(60))))
    assert [len(kernel.signatures) for kernel in kernels] == [1] * len(kernels)

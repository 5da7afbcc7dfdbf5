"""The search from both ends, forced on shops that are small enough to enumerate."""

import subprocess
import sys
from dataclasses import replace
from functools import cache
from random import Random

import pytest
from orcp.solver.routes import shops as route

import orcp
from orcp.compiled.building import build
from orcp.compiled.running import Resources
from orcp.forms.case import Case
from orcp.forms.incumbent import Incumbent
from orcp.forms.shop import ShopForm
from orcp.forms.shop_dominance import with_dominance
from orcp.problems.clock import Clock, GaveUp
from orcp.search.shops import engine, exhaustive, expansion, scope, sweeps, tables
from orcp.search.shops.excess import Core
from orcp.search.shops.rounds import Search
from orcp.search.shops.sweeps import Sweep
from tests.samples import DEPTH, feasible
from tests.search.test_search import Stubborn

KINDS = ["plain", "zeros", "releases", "zeros and releases"]
every_kind = pytest.mark.parametrize("kind", KINDS)


def awkward(kind, seed):
    """Small numbers make ties, and some jobs are twins."""
    random = Random(f"{kind} {seed}")
    machines, top, least = random.randint(1, 4), random.choice([2, 4, 30]), int("zeros" not in kind)
    jobs = []
    for _ in range(random.randint(2, 10)):
        duration = [random.choice([least, *range(least, top + 1, 1 + top // 8)]) for _ in range(machines)]
        release = [random.choice([0, random.randint(0, 3 * top)]) * ("releases" in kind) for _ in range(machines)]
        fresh = duration, release, random.randint(least, 1 + seed % 4)
        jobs.append(random.choice(jobs) if jobs and random.random() < 0.2 else fresh)
    shop = ShopForm(*map(list, zip(*jobs)), machines, True)
    return with_dominance(shop) if seed % 2 else shop


def enumerated(shop):
    """A set's makespan comes from running each machine's operations as they are released."""

    @cache
    def least(jobs):
        makespan = 0
        for machine in range(shop.machines):
            now = 0
            for release, duration in sorted((shop.release[j][machine], shop.duration[j][machine]) for j in jobs):
                now = max(now, release) + duration
            makespan = max(makespan, now)
        return min((least(jobs - {job}) + shop.weight[job] * makespan for job in jobs), default=0)

    return least(frozenset(range(shop.size)))


@cache
def solved(kind):
    shops = (awkward(kind, seed) for seed in range(40 * DEPTH))
    return [(shop, enumerated(shop)) for shop in shops if Core(shop).shop.size]


def resources(**settings):
    return Resources(Clock(60), **settings)


def starts(shop, best):
    return Incumbent(shop, range(shop.size)), Stubborn(shop, best)


def assert_sound_until_closed(incumbent, best, lp_steps, **settings):
    """There is no beam to find the optimum first, so a bound that is too high shows."""
    search = Search(incumbent, Core(incumbent.form), resources(**settings), lp_steps)
    for width in 1, 2, 3, 5, 9, 20, 300, 300:
        search.meet(width)
        assert incumbent.bound <= best, incumbent.form
        if incumbent.closed:
            break


@every_kind
@pytest.mark.parametrize("lp_steps", [0, 40])
def test_meeting_proves_the_optimum(kind, lp_steps):
    for shop, best in solved(kind):
        for incumbent in starts(shop, best):
            assert_sound_until_closed(incumbent, best, lp_steps)
            assert incumbent.bound == best == shop.value(incumbent.plan), shop


@every_kind
def test_threads_share_a_layer(kind, monkeypatch):
    monkeypatch.setattr(sweeps, "_STATES_A_THREAD", 1)
    for shop, best in solved(kind)[::2]:
        incumbent = Stubborn(shop, best)
        assert_sound_until_closed(incumbent, best, 0, threads=2)
        assert incumbent.bound == best, shop


@every_kind
@pytest.mark.parametrize("threads", [1, 2, 3])
def test_a_narrow_sweep_holds_all_that_lies_within_its_radius(kind, threads, monkeypatch):
    def within(sweep, radius):
        rows = sweep.layer[sweep.layer[:, tables.SPENT] < radius]
        return sorted(tables.for_meeting(rows).tolist())

    monkeypatch.setattr(sweeps, "_STATES_A_THREAD", 1)
    for shop, _ in solved(kind)[::3]:
        search = Search(Incumbent(shop, range(shop.size)), Core(shop), resources(), 0)
        for side in search.front, search.back:
            narrow, wide = (
                Sweep(side, search.gap, 6, resources(threads=threads)),
                Sweep(side, search.gap, 300, resources()),
            )
            while narrow.goes_on:
                narrow.advance(search.gap)
                wide.advance(search.gap)
                assert within(narrow, narrow.radius) == within(wide, narrow.radius), shop


@every_kind
def test_both_sides_add_up_to_the_cost_at_every_cut(kind):
    for shop, best in solved(kind)[::2]:
        search = Search(Stubborn(shop, best), Core(shop), resources(), 20)
        gap, spent = search.excess.gap(shop.ceiling + 1), []
        for side in search.front, search.back:
            sweep, seen = Sweep(side, gap, 300, resources()), {}
            while True:
                seen |= {key: value for value, key in tables.for_meeting(sweep.layer).tolist()}
                if not sweep.goes_on:
                    break
                sweep.advance(gap)
            spent.append(seen)
        for size in range(search.excess.size + 1):
            least = min(spent[0][key] + spent[1][key] for key in spent[0] if key.bit_count() == size)
            assert search.excess.bound + least == best * search.excess.scale, shop


@every_kind
def test_layers_that_do_not_fit_leave_an_honest_bound(kind):
    for number, (shop, best) in enumerate(solved(kind)):
        incumbent = Stubborn(shop, best)
        try:
            assert_sound_until_closed(incumbent, best, 0, memory=60 + 40 * (number % 12))
        except GaveUp as reason:
            assert "memory limit" in str(reason)


@pytest.mark.parametrize("kind", ["shop", "shop-equal-weights", "shop-preemptive", "shop-unit"])
def test_the_engine_agrees_with_the_oracle(kind):
    for instance, best in feasible(kind, 20):
        case = Case(instance)
        incumbent = Incumbent(case.form, range(case.form.size))
        exhaustive.solve(incumbent, resources(), first_width=1)
        assert case.in_units(incumbent.bound) == best == orcp.check(instance, case.solution(incumbent.plan)).objective


@every_kind
def test_the_largest_numbers_that_it_accepts(kind):
    def stretched(shop, factor):
        duration = [[p * factor + (p and job % 2) for p in row] for job, row in enumerate(shop.duration)]
        release = [[r * factor for r in row] for row in shop.release]
        return with_dominance(replace(shop, duration=duration, release=release))

    for shop, _ in solved(kind)[:12:2]:
        factor = max(2**power for power in range(60) if scope.accepts(stretched(shop, 2**power)))
        assert factor < 2**52
        huge = stretched(shop, factor)
        incumbent = Stubborn(huge, best := enumerated(huge))
        assert_sound_until_closed(incumbent, best, 20)
        assert incumbent.bound == best


@pytest.mark.parametrize("size", [64, 65, 130])
def test_keys_of_several_words(size):
    """On one machine Smith's rule is optimal."""
    random = Random(size)
    duration, weight = ([random.randint(50, 1000) for _ in range(size)] for _ in range(2))
    shop = ShopForm([[p] for p in duration], [[0]] * size, weight, 1, False)
    best = shop.value(sorted(range(size), key=lambda job: duration[job] / weight[job]))
    incumbent = Incumbent(shop, range(size))
    Search(incumbent, Core(shop), resources(), 50).meet(50)
    assert incumbent.bound == incumbent.value == best


def test_a_seed_repeats_its_answer_and_the_general_search_agrees():
    instance = orcp.generate("shop", 28, 4)
    shop = Case(instance).form
    first, second = (Incumbent(shop, range(shop.size)) for _ in range(2))
    for incumbent in first, second:
        engine.solve(incumbent, resources(), first_width=2)
    assert first.plan == second.plan
    assert first.bound == orcp.solve(instance, prove=False).objective


def test_the_memory_cap_and_the_clock_end_it():
    shop = Case(orcp.generate("shop", 60, 0)).form
    incumbent = Incumbent(shop, range(shop.size))
    with pytest.raises(GaveUp, match="memory limit"):
        exhaustive.solve(incumbent, resources(memory=50_000))
    assert 0 < incumbent.bound < incumbent.value
    with pytest.raises(GaveUp, match="time limit"):
        engine.solve(incumbent, Resources(Clock(0)))


def test_without_hope_it_turns_to_beams(monkeypatch):
    monkeypatch.setattr(engine, "_is_hopeless", lambda *_: True)
    shop = Case(orcp.generate("shop", 40, 1)).form
    hopeless, persistent = (Incumbent(shop, range(shop.size)) for _ in range(2))
    engine.solve(hopeless, resources(memory=2**21), first_width=1)
    exhaustive.solve(persistent, resources(), first_width=1)
    assert hopeless.bound < persistent.bound == hopeless.value


@pytest.mark.parametrize("chosen", ["auto", "search"])
def test_a_rigid_shop_takes_the_long_route_to_its_optimum(chosen, monkeypatch):
    for module in "orcp.search.shops.engine", "orcp.search.shops.exhaustive", "heuristics.local_search.shops.opening":
        build(module)
    monkeypatch.setattr(route, "_SMALL_RIGID", 0)
    monkeypatch.setattr(route, "_QUICK_STEPS", 0)
    for instance, best in feasible("shop-release", 12):
        result = orcp.solve(instance, engine=chosen, workers=1, prove=False)
        assert result.objective == result.lower_bound == best


def test_warming_compiles_all_that_a_solve_needs(monkeypatch):
    monkeypatch.setattr(sweeps, "_STATES_A_THREAD", 1)
    engine.warm()
    kernels = [value for module in (expansion, tables) for value in vars(module).values() if hasattr(value, "py_func")]
    outer = [each for each in kernels if not each.targetoptions.get("no_cpython_wrapper")]
    for family in "shop", "shop-preemptive":
        shop = Case(orcp.generate(family, 12, 0)).form
        engine.solve(Incumbent(shop, range(12)), resources(threads=2), first_width=1)
    assert {len(each.signatures) for each in outer} == {1}


def test_a_quick_solve_loads_no_numba():
    code = "import orcp, sys; orcp.solve(orcp.generate('shop', 20, 0)); print('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"

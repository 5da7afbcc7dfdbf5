"""The bidirectional search, forced on shops that are small enough to enumerate."""

import subprocess
import sys
import time
from dataclasses import replace
from functools import cache
from random import Random
from types import SimpleNamespace

import pytest

import orcp
from orcp.compiled.running import Resources, run
from orcp.forms.case import Case
from orcp.forms.incumbent import Incumbent
from orcp.forms.shop import ShopForm
from orcp.forms.shop_dominance import with_dominance
from orcp.problems import clock
from orcp.problems.clock import Clock, GaveUp
from orcp.search.nonpreemptive_shops import relaxation
from orcp.search.shops import engine, half_search, scope, tables, transitions
from orcp.search.shops.bidirectional import BidirectionalSearch
from orcp.search.shops.half_search import HalfSearch
from orcp.search.shops.reduced_costs import ReducedShop
from tests.samples import DEPTH, feasible
from tests.search.test_search import Stubborn

KINDS = ["positive", "zeros", "releases", "zeros and releases"]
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
    return [(shop, enumerated(shop)) for shop in shops if ReducedShop(shop).shop.size]


def resources(**settings):
    return Resources(Clock(60), **settings)


def starts(shop, best):
    return Incumbent(shop, range(shop.size)), Stubborn(shop, best)


def assert_sound_until_closed(incumbent, best, lp_steps, **settings):
    """There is no beam to find the optimum first, so a bound that is too high shows."""
    search = BidirectionalSearch(incumbent, ReducedShop(incumbent.form), resources(**settings), lp_steps)
    for width in 1, 2, 3, 5, 9, 20, 300, 300:
        run(search.meet(width))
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
    monkeypatch.setattr(half_search, "_STATES_A_THREAD", 1)
    for shop, best in solved(kind)[::2]:
        incumbent = Stubborn(shop, best)
        assert_sound_until_closed(incumbent, best, 0, threads=2)
        assert incumbent.bound == best, shop


@every_kind
@pytest.mark.parametrize("threads", [1, 2, 3])
def test_a_narrow_half_search_holds_all_that_lies_within_its_radius(kind, threads, monkeypatch):
    def within(half, radius):
        rows = half.layer[half.layer[:, tables.SPENT] < radius]
        return sorted(tables.for_meeting(rows).tolist())

    monkeypatch.setattr(half_search, "_STATES_A_THREAD", 1)
    for shop, _ in solved(kind)[::3]:
        search = BidirectionalSearch(Incumbent(shop, range(shop.size)), ReducedShop(shop), resources(), 0)
        for direction in search.front, search.back:
            narrow, wide = (
                HalfSearch(direction, search.gap, 6, resources(threads=threads)),
                HalfSearch(direction, search.gap, 300, resources()),
            )
            while narrow.goes_on:
                narrow.advance(search.gap)
                wide.advance(search.gap)
                assert within(narrow, narrow.radius) == within(wide, narrow.radius), shop


@every_kind
def test_both_directions_add_up_to_the_cost_at_every_cut(kind):
    for shop, best in solved(kind)[::2]:
        search = BidirectionalSearch(Stubborn(shop, best), ReducedShop(shop), resources(), 20)
        gap, spent = search.costs.gap(shop.ceiling + 1), []
        for direction in search.front, search.back:
            half, seen = HalfSearch(direction, gap, 300, resources()), {}
            while True:
                seen |= {key: value for value, key in tables.for_meeting(half.layer).tolist()}
                if not half.goes_on:
                    break
                half.advance(gap)
            spent.append(seen)
        for size in range(search.costs.size + 1):
            least = min(spent[0][key] + spent[1][key] for key in spent[0] if key.bit_count() == size)
            assert search.costs.bound + least == best * search.costs.scale, shop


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
        run(engine.turns(incumbent, resources(), first_width=1))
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
    run(BidirectionalSearch(incumbent, ReducedShop(shop), resources(), 50).meet(50))
    assert incumbent.bound == incumbent.value == best


def test_a_seed_repeats_its_answer_and_the_general_search_agrees():
    instance = orcp.generate("shop", 28, 4)
    shop = Case(instance).form
    first, second = (Incumbent(shop, range(shop.size)) for _ in range(2))
    for incumbent in first, second:
        run(engine.turns(incumbent, resources(), first_width=2))
    assert first.plan == second.plan
    assert first.bound == orcp.solve(instance, prove=False).objective


def test_the_memory_cap_and_the_clock_end_it():
    shop = Case(orcp.generate("shop", 60, 0)).form
    incumbent = Incumbent(shop, range(shop.size))
    with pytest.raises(GaveUp, match="memory limit"):
        run(engine.turns(incumbent, resources(memory=50_000)))
    assert 0 < incumbent.bound < incumbent.value
    with pytest.raises(GaveUp, match="time limit"):
        run(engine.turns(incumbent, Resources(Clock(0))))


def test_without_hope_it_turns_to_beams(monkeypatch):
    shop = Case(orcp.generate("shop", 40, 1)).form
    hopeless, persistent = (Incumbent(shop, range(shop.size)) for _ in range(2))
    run(engine.turns(persistent, resources(), first_width=1))
    monkeypatch.setattr(engine, "_is_hopeless", lambda *_: True)
    run(engine.turns(hopeless, resources(memory=2**21), first_width=1))
    assert hopeless.bound < persistent.bound == hopeless.value


def test_its_forecast_counts_its_share_and_only_its_own_time(monkeypatch):
    forecasts = []
    monkeypatch.setattr(engine, "_is_hopeless", lambda *arguments: forecasts.append(arguments))
    shop = Case(orcp.generate("shop", 25, 1)).form
    engine.warm()
    others = 0.0
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=lambda: time.monotonic() + others))
    for _ in engine.turns(Incumbent(shop, range(shop.size)), Resources(Clock(10**7), share=0.25), first_width=1):
        others += 100
    assert forecasts
    assert all(took < 100 and left <= 10**7 / 4 for _, took, left in forecasts)


@every_kind
def test_another_engine_may_improve_the_incumbent_between_any_two_turns(kind):
    for number, (shop, best) in enumerate(solved(kind)):
        incumbent, random = Incumbent(shop, range(shop.size)), Random(number)
        for work in engine.turns(incumbent, resources(), first_width=1):
            assert work > 0
            incumbent.offer(random.sample(range(shop.size), shop.size))
        assert incumbent.bound == best, shop


def test_the_relaxation_gives_a_nonpreemptive_shop_its_preemptive_bound():
    for instance, best in feasible("shop-release", 20):
        case = Case(instance)
        shop = case.form
        if shop.is_nonpreemptive:
            incumbent = Incumbent(shop, shop.plan(range(shop.size)))
            run(relaxation.turns(incumbent, resources()))
            assert incumbent.bound == enumerated(shop)
            assert case.in_units(incumbent.bound) <= best <= case.in_units(incumbent.value)


def test_warming_compiles_all_that_a_solve_needs(monkeypatch):
    monkeypatch.setattr(half_search, "_STATES_A_THREAD", 1)
    engine.warm()
    kernels = [
        value for module in (transitions, tables) for value in vars(module).values() if hasattr(value, "py_func")
    ]
    outer = [each for each in kernels if not each.targetoptions.get("no_cpython_wrapper")]
    for family in "shop", "shop-preemptive":
        shop = Case(orcp.generate(family, 12, 0)).form
        run(engine.turns(Incumbent(shop, range(12)), resources(threads=2), first_width=1))
    assert {len(each.signatures) for each in outer} == {1}


def test_a_quick_solve_loads_no_numba():
    code = "import orcp, sys; orcp.solve(orcp.generate('shop', 20, 0)); print('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"

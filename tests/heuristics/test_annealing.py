"""Every neighbourhood of the annealer against brute force, the clock, the memory limit and its own accounts."""

import subprocess
import sys
import time
from dataclasses import replace
from importlib import import_module
from itertools import islice
from random import Random

import numpy as np
import pytest
from numba.core.dispatcher import Dispatcher

import orcp
from heuristics.local_search.annealing import driver, scope
from heuristics.local_search.annealing.cover_ownership import CoverOwnership
from heuristics.local_search.annealing.cover_reinsertion import CoverReinsertion
from heuristics.local_search.annealing.density_levels import empty_levels, fill
from heuristics.local_search.annealing.shop_order import ShopOrder
from heuristics.local_search.annealing.shop_sequences import ShopSequences
from heuristics.local_search.warm_start import first_plan
from orcp.compiled.kernels import random_state
from orcp.compiled.running import Resources, run
from orcp.forms.case import Case
from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Incumbent, value_of
from orcp.problems.clock import Clock, GaveUp
from orcp.relaxations.cover_prices.ownership import loads
from tests.conftest import ROOT
from tests.samples import KINDS, feasible

# Each neighbourhood, with a family of mid-sized instances and the kinds of small ones that it is meant for.
TABLE = {
    "cover_ownership": ("mssc", ["mssc", "pipelined"]),
    "cover_reinsertion": ("gmssc", ["mssc", "pipelined", "gmssc", "unit-precedence", "any-cover"]),
    "shop_order": ("shop-preemptive", ["shop", "shop-equal-weights", "shop-preemptive", "shop-unit"]),
    "shop_sequences": ("shop-release", ["shop-release", "shop-job-release"]),
    "machine_exchange": ("makespan-packed", [kind for kind in KINDS if "makespan" in kind]),
    "job_order": ("or-release", ["or", "and", "k-of-n", "releases", "formulas"]),
}
every_neighbourhood = pytest.mark.parametrize("name", TABLE)


def module(name):
    return import_module(f"heuristics.local_search.annealing.{name}")


def fresh(form):
    return Incumbent(form, first_plan(form))


def mid_sized(name):
    return fresh(Case(orcp.generate(TABLE[name][0], 30, 1)).form)


def accepted(name, kinds, count):
    cases = [(Case(instance), best) for kind in kinds for instance, best in feasible(kind, count)]
    return [(case, best) for case, best in cases if getattr(scope, name)(case.form)]


def take_turns(name, incumbent, count, **settings):
    return list(islice(module(name).turns(incumbent, Resources(Clock(), **settings)), count))


@every_neighbourhood
def test_a_few_turns_nearly_always_find_a_small_optimum(name):
    cases, missed = accepted(name, TABLE[name][1], 30), 0
    for case, best in cases:
        incumbent = fresh(case.form)
        incumbent.prove(best // case.value_unit, "search")
        take_turns(name, incumbent, 3, threads=2)
        assert orcp.check(case.instance, case.solution(incumbent.plan)).objective >= best
        missed += not incumbent.closed
    assert len(cases) >= 20
    assert missed <= len(cases) // 40


@every_neighbourhood
def test_it_runs_on_whatever_its_scope_accepts(name):
    for case, _ in accepted(name, KINDS, 4):
        take_turns(name, fresh(case.form), 1)


@every_neighbourhood
def test_a_seed_repeats_its_plan_and_its_turns_double(name):
    first, second = mid_sized(name), mid_sized(name)
    seconds = take_turns(name, first, 2, seed=5)
    assert take_turns(name, second, 2, seed=5) == seconds
    assert first.plan == second.plan != mid_sized(name).plan
    assert seconds[1] == pytest.approx(2 * seconds[0], rel=0.1)


@every_neighbourhood
def test_it_ends_with_the_clock(name):
    module(name).warm()
    late, incumbent = mid_sized(name), mid_sized(name)
    with pytest.raises(GaveUp, match="time"):
        run(module(name).turns(late, Resources(Clock(0))))
    started = time.monotonic()
    with pytest.raises(GaveUp, match="time"):
        run(module(name).turns(incumbent, Resources(Clock(0.3), threads=2)))
    assert time.monotonic() - started < 2
    assert incumbent.value < late.value == mid_sized(name).value


@every_neighbourhood
def test_it_keeps_to_the_memory_limit(name):
    with pytest.raises(GaveUp, match="memory limit"):
        take_turns(name, mid_sized(name), 1, memory=1000)


@every_neighbourhood
def test_warming_compiles_all_that_a_turn_calls(name):
    module(name).warm()
    kernels = [each for each in vars(module(name)).values() if isinstance(each, Dispatcher)]
    compiled = [len(kernel.signatures) for kernel in kernels]
    take_turns(name, mid_sized(name), 1)
    assert [len(kernel.signatures) for kernel in kernels] == compiled
    assert len(module(name)._try_moves.signatures) == 1


@every_neighbourhood
def test_numbers_that_could_overflow_are_rounded_or_left_to_others(name):
    form = mid_sized(name).form
    field = "duration" if name == "machine_exchange" else "weight"
    huge = replace(form, **{field: [number * 2**60 + 1 for number in getattr(form, field)]})
    assert getattr(scope, name)(form)
    assert getattr(scope, name)(huge) == (name == "cover_ownership")
    if name == "cover_ownership":
        take_turns(name, incumbent := fresh(huge), 1)
        assert incumbent.value < fresh(huge).value


def test_the_scope_loads_no_numba():
    script = "import heuristics.local_search.annealing.scope, sys; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0


def test_a_cooling_hurries_to_end_cold_within_its_share(monkeypatch):
    temperatures = []

    class Slow(ShopOrder):
        def try_moves(self, state, temperature, *_):
            temperatures.append(temperature / self.temperatures(state)[1])
            time.sleep(0.05)

    module("shop_order").warm()
    monkeypatch.setattr(driver, "_FEWEST_STAGES", 1000)
    clock = Clock(10)
    next(driver.anneal(Slow, mid_sized("shop_order"), Resources(clock, share=0.1)))
    assert 0.9 < clock.elapsed < 3
    assert temperatures == sorted(temperatures, reverse=True)
    assert temperatures[-2] < temperatures[0] / 2


def wandered(kind, form, temperature):
    neighbourhood = kind(form, fresh(form))
    state = neighbourhood.start(first_plan(form))
    neighbourhood.try_moves(state, temperature, 500, random_state(0), np.zeros(1, np.int64))
    return neighbourhood, state


def test_ownership_keeps_track_of_its_loads_and_its_value():
    for case, _ in accepted("cover_ownership", ["mssc", "pipelined"], 40):
        ownership, state = wandered(CoverOwnership, case.form, 3.0)
        assert (loads(ownership.cover, state.owner) == state.load).all()
        assert not state.change.any()
        assert state.value[0] == fill(empty_levels(1 / 1000, 1000), ownership.cover.cost, state.load)
        assert case.form.value(ownership.plan(state)) <= state.value[0]


def test_reinsertion_keeps_track_of_its_value():
    for case, _ in accepted("cover_reinsertion", ["gmssc", "unit-precedence"], 40):
        _, state = wandered(CoverReinsertion, case.form, 3.0)
        assert case.form.value(state.element.tolist()) - case.form.value(state.best.tolist()) == state.excess[0]


def test_reinsertion_puts_free_elements_first_unless_they_wait():
    cover = CoverForm([2, 1, 0, 0], [(), (), (), (0,)], [(1, 2), (3,), (1,)], [1, 1, 1], [9, 9, 1])
    take_turns("cover_reinsertion", incumbent := fresh(cover), 1)
    assert incumbent.plan == [2, 0, 3, 1]


def test_shop_sequences_value_their_best_plan_rightly():
    shop = mid_sized("shop_sequences").form
    sequences, state = wandered(ShopSequences, shop, 50.0)
    assert state.best_value[0] == value_of(shop, sequences.plan(state)) < fresh(shop).value


@pytest.mark.parametrize("threads", [1, 2])
def test_machine_exchange_finds_a_perfect_packing_under_precedence(threads):
    random, jobs = Random(3), []
    for machine in range(12):
        first, second = random.randint(40, 70), random.randint(40, 70)
        jobs += [
            orcp.Job(f"a{machine}", first),
            orcp.Job(f"b{machine}", second, after_any=[f"a{machine}", f"a{(machine + 1) % 12}"]),
        ]
        jobs.append(orcp.Job(f"c{machine}", 180 - first - second, after_all=[f"a{random.randrange(12)}"]))
    incumbent = fresh(Case(orcp.SchedulingInstance(jobs, 12, "makespan")).form)
    incumbent.prove(180, "search")
    assert not incumbent.closed
    run(module("machine_exchange").turns(incumbent, Resources(Clock(60), threads)))
    assert incumbent.value == 180

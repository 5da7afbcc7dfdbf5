"""The subset search, with no presolve or warm start to hide a wrong bound or pruning rule."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest

import orcp
from heuristics.local_search.warm_start import first_plan
from orcp.compiled.running import Resources, run
from orcp.formats.native import as_json, from_json
from orcp.forms.case import Case
from orcp.forms.incumbent import Incumbent
from orcp.problems.clock import Clock, GaveUp
from orcp.search.subsets import engine
from orcp.search.subsets.dominance import soonest_or_cheapest
from orcp.search.subsets.parallel import ParallelSpace
from tests.oracle import optimum
from tests.samples import DEPTH, KINDS, feasible, scaled, scheduling

NOT_PREEMPTIVE = [kind for kind in KINDS if not kind.startswith("preemptive")]


class Stubborn(Incumbent):
    """Stays one unit above the optimum, where pruning is hardest, until an optimal plan is offered."""

    def __init__(self, form, best):
        super().__init__(form, first_plan(form))
        self.value = best + 1


def search(incumbent, workers=1, memory=2**30):
    assert engine.accepts(incumbent.form)
    run(engine.turns(incumbent, Resources(Clock(120), workers, memory)))
    return incumbent


def assert_proves(instance, best):
    case = Case(instance)
    for incumbent in Incumbent(case.form, first_plan(case.form)), Stubborn(case.form, best // case.value_unit):
        search(incumbent)
        assert case.in_units(incumbent.bound) == best, instance
        assert orcp.check(instance, case.solution(incumbent.plan)).objective == best


@pytest.mark.parametrize("kind", NOT_PREEMPTIVE)
def test_the_search_proves_the_optimum(kind):
    for instance, best in feasible(kind, 30):
        if best:
            assert_proves(instance, best)


@pytest.mark.parametrize("family", ["mssc", "gmssc", "prec-pipelined", "vertex-cover", "or", "and-or", "shop"])
def test_the_search_on_sizes_where_the_beam_drops_states(family):
    for seed in range(3 * DEPTH):
        instance = orcp.generate(family, 11, seed)
        assert_proves(instance, optimum(instance))


def least_total(space, states):
    """For each state, by every transition and with no bound or dominance; and that no bound on the way is above it."""
    least, open_rows = states.cost.copy(), np.flatnonzero(~space.finished(states))
    if len(open_rows):
        children = space.transition(states[open_rows], 0)
        least[open_rows] = space.network.ceiling
        np.minimum.at(least, open_rows[children.parent], least_total(space, children))
    assert np.all(np.maximum(states.bound, states.cost + space.rounded(space.bound(states))) <= least)
    groups, kept = states.key[:, 0], space.undominated(replace(states, parent=np.arange(len(states)))).parent
    assert all(least[kept][groups[kept] == key].min() == least[groups == key].min() for key in set(groups))
    return least


@pytest.mark.parametrize("objective", ["weighted_completion", "makespan"])
@pytest.mark.parametrize("arcs", ["", "all", "any all need"])
def test_on_several_machines_no_state_loses_its_best_completion(objective, arcs):
    for seed in range(60 * DEPTH):
        settings = {"releases": seed % 2, "machines": (1, 2, 2, 3), "top": (4, 12, 30)[seed % 3]}
        instance = scheduling(Random(seed), arcs=arcs, objective=objective, **settings)
        if (best := optimum(instance)) is not None:
            space = ParallelSpace((case := Case(instance)).form)
            assert case.in_units(int(least_total(space, space.root())[0])) == best, instance


def test_states_that_no_rival_beats_merge_if_their_times_are_equal():
    times = np.array([[early, 100 - early] for early in [*range(40), *range(40)]])
    keys, cost = np.zeros((80, 1), np.uint64), np.repeat([1, 0], 40)
    assert sorted(soonest_or_cheapest(keys, cost, times, np.full(80, 5))) == list(range(40, 80))


@pytest.mark.parametrize(
    "kind", ["or", "releases", "parallel", "makespan", "pipelined", "any-cover", "shop", "shop-release"]
)
@pytest.mark.parametrize("factor", [10**6, 10**20])
def test_numbers_that_floats_cannot_tell_apart(kind, factor):
    for instance, _ in feasible(kind, 8):
        data = as_json(scaled(instance, factor, factor))
        for number, item in enumerate([*data.get("jobs", ()), *data.get("elements", ()), *data.get("sets", ())]):
            item |= {key: item[key] + number % 3 for key in ("duration", "cost", "weight") if item.get(key)}
            item |= {"durations": [p + number % 2 for p in item["durations"]]} if "durations" in item else {}
        huge = from_json(data)
        if best := optimum(huge):
            assert_proves(huge, best)


@pytest.mark.parametrize("family", ["mssc", "and-or", "shop", "shop-release"])
def test_another_engine_may_find_the_optimum_between_any_two_turns(family):
    form = Case(orcp.generate(family, 9, 1)).form
    alone = Incumbent(form, first_plan(form))
    work = list(engine.turns(alone, Resources(Clock(60))))
    assert sum(work) > 0
    for moment in range(0, len(work), 3):
        incumbent = Incumbent(form, first_plan(form))
        for turn, _ in enumerate(engine.turns(incumbent, Resources(Clock(60)))):
            if turn == moment:
                incumbent.offer(alone.plan)
        assert incumbent.bound == alone.value


@pytest.mark.parametrize("family", ["mssc", "shop-release"])
def test_beams_find_solutions_and_prove_nothing(family):
    form = Case(orcp.generate(family, 8, 0)).form
    incumbent = Incumbent(form, first_plan(form))
    engine.beams(incumbent, Resources(Clock(60)), 64)
    assert incumbent.bound == 0
    assert incumbent.value == search(Incumbent(form, first_plan(form))).bound


def test_several_elements_without_cost():
    elements = [orcp.Element("a", 0), orcp.Element("b", 0), orcp.Element("c", 2)]
    sets = [orcp.CoverSet(name, [name], weight=weight) for name, weight in zip("abc", (1, 5, 2))]
    assert_proves(orcp.CoverInstance(elements, sets), 4)


def test_more_than_64_items():
    instance = orcp.generate("forest", 150, 1)
    case = Case(instance)
    incumbent = search(Incumbent(case.form, first_plan(case.form)))
    assert case.in_units(incumbent.bound) == orcp.solve(instance, algorithm="horn").objective


def test_two_workers_prove_the_same_value():
    form = Case(orcp.generate("mssc", 40, 0)).form
    assert len({search(Incumbent(form, first_plan(form)), workers).bound for workers in (1, 2)}) == 1


@pytest.mark.parametrize("family", ["mssc", "shop-preemptive", "shop-release"])
def test_the_memory_cap_ends_in_an_honest_bound(family):
    instance = orcp.generate(family, 30 if family == "mssc" else 16, 0)
    form = Case(instance).form
    incumbent = Incumbent(form, first_plan(form))
    with pytest.raises(GaveUp, match="memory limit"):
        search(incumbent, memory=4000)
    assert 0 < incumbent.bound <= orcp.solve(instance).objective <= incumbent.value

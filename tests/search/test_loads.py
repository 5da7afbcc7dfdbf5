"""The search over machine loads, held against every assignment."""

from functools import cache
from random import Random

import numpy as np
import pytest

import orcp
from heuristics.local_search.warm_start import first_plan
from orcp.compiled.running import Resources, run
from orcp.forms.case import Case
from orcp.forms.density import smith_order
from orcp.forms.incumbent import Incumbent, value_of
from orcp.problems.clock import Clock, GaveUp
from orcp.search import loads
from tests.oracle import optimum
from tests.samples import DEPTH, scheduling
from tests.search.test_search import Stubborn


def free_jobs(seed, size, machines, longest, factor=1):
    random = Random(seed)

    def number(top):
        return random.randint(1, top) * factor + random.randint(0, 2)

    return Case(orcp.SchedulingInstance([orcp.Job(j, number(longest), number(4)) for j in range(size)], machines)).form


def least_to_pay(network, jobs):
    @cache
    def rest(place, ends):
        if place == len(jobs):
            return 0
        length, weight = network.duration[jobs[place]], network.weight[jobs[place]]
        return min(
            weight * (end + length) + rest(place + 1, tuple(sorted([*ends[:i], end + length, *ends[i + 1 :]])))
            for i, end in enumerate(ends)
        )

    return rest


def assert_proves(network, best):
    assert loads.accepts(network)
    for incumbent in Incumbent(network, first_plan(network)), Stubborn(network, best):
        run(loads.turns(incumbent, Resources(Clock(60))))
        assert incumbent.bound == value_of(network, incumbent.plan) == best


def test_jobs_without_length_or_weight():
    for seed in range(40 * DEPTH):
        case = Case(instance := scheduling(Random(seed), arcs="", machines=(1, 2, 3, 4)))
        if best := optimum(instance):
            assert_proves(case.form, best // case.value_unit)


@pytest.mark.parametrize("machines", [2, 3, 5])
@pytest.mark.parametrize(("longest", "factor"), [(6, 1), (1000, 1), (6, 10**6), (6, 10**30)])
def test_sizes_where_the_beam_drops_states(machines, longest, factor):
    for seed in range(3 * DEPTH):
        network = free_jobs(seed, 8 + 6 // machines, machines, longest, factor)
        rest = least_to_pay(network, smith_order(network.weight, network.duration))
        assert_proves(network, rest(0, (0,) * machines))


@pytest.mark.parametrize("machines", [2, 4])
@pytest.mark.parametrize("factor", [1, 10**30])
def test_no_state_has_a_bound_above_its_best_completion(machines, factor):
    for seed in range(3 * DEPTH):
        network = free_jobs(seed, 7, machines, 20, factor)
        space = loads.LoadSpace(network)
        rest, states = least_to_pay(network, space.jobs), space.root()
        for place in range(1, space.size + 1):
            states = space.undominated(space.transition(states, 0))
            assert np.all(states.bound - states.cost <= [rest(place, tuple(ends)) for ends in states.times.tolist()])


def test_the_memory_cap_ends_in_an_honest_bound():
    network = free_jobs(0, 120, 3, 20)
    ample, scarce = (Incumbent(network, first_plan(network)) for _ in range(2))
    run(loads.turns(ample, Resources(Clock(60), threads=2)))
    with pytest.raises(GaveUp, match="memory limit"):
        run(loads.turns(scarce, Resources(Clock(60), memory=10_000)))
    assert 0.999 * ample.value < scarce.bound <= ample.bound == ample.value <= scarce.value


def test_precedence_releases_and_the_makespan_are_refused():
    for family in ("or", "release", "makespan"):
        assert not loads.accepts(Case(orcp.generate(family, 10)).form)

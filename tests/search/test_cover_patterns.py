"""The pattern engine for covers, against tables of all subsets."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest

from heuristics.local_search.warm_start import first_plan
from orcp.compiled import branches
from orcp.compiled.running import Resources, run
from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Incumbent
from orcp.problems.clock import Clock, GaveUp
from orcp.search.covers import scope
from orcp.search.covers.patterns import database, engine, floor
from orcp.search.covers.patterns.abstraction import Abstraction
from tests.samples import DEPTH
from tests.search.test_cover_engines import SMALL, assert_proves, uncovered_by_subset
from tests.search.test_search import Stubborn

COSTS = [1], [0, 1, 2], range(1, 11), range(1, 10_000), [1, 500, 501], [0, 10**9, 10**9 + 1]
WEIGHTS = [1], [0, 1, 2], range(1, 21), [1, 1000], [10**7, 10**7 + 1]


def any_cover(seed, size=None, costs=None, weights=None, arcs=None):
    random = Random(seed)
    size, costs, weights = (
        size or random.randint(7, 12),
        costs or random.choice(COSTS),
        weights or random.choice(WEIGHTS),
    )
    arcs, most_need = arcs or random.choice([0, 0.05, 0.2]), random.choice([1, 8, 8])
    order = random.sample(range(size), size)
    after_all = [[other for other in order[: order.index(e)] if random.random() < arcs] for e in range(size)]
    members = [random.sample(range(size), random.randint(1, random.choice([2, 4, 7]))) for _ in range(2 * size)]
    need = [random.randint(1, min(len(group), most_need)) for group in members]
    return CoverForm(random.choices(costs, k=size), after_all, members, need, random.choices(weights, k=len(members)))


def beginnings(form):
    masks = np.arange(2**form.size)
    for element, before in enumerate(form.after_all):
        for other in before:
            masks = masks[masks >> element & 1 <= masks >> other & 1]
    return masks


def costs_to_go(form):
    """For every beginning."""
    exact = replace(form, weight=[np.array([weight], object) for weight in form.weight])
    uncovered, rest = uncovered_by_subset(exact), {2**form.size - 1: 0}
    for mask in beginnings(form)[-2::-1].tolist():
        steps = ((cost, mask | 1 << element) for element, cost in enumerate(form.cost))
        rest[mask] = min(cost * uncovered[mask] + rest[child] for cost, child in steps if child in rest)
    return rest


def some_abstraction(seed):
    random, form = Random(-seed), any_cover(seed)
    return form, Abstraction.of(form, random.randint(6, min(9, form.size)), random.choice([1, 4, 128]))


@pytest.fixture(autouse=True)
def short_slices(monkeypatch):
    """So that branches are divided, and a database is filled in several turns."""
    monkeypatch.setattr(branches, "SLICE", 50)
    monkeypatch.setattr(database, "_ENTRIES_A_TURN", 300)


@pytest.mark.parametrize("threads", [1, 2])
def test_the_floor_is_the_best_beginning_or_the_cap(threads):
    for seed in range(150 * DEPTH):
        form, abstraction = some_abstraction(seed)
        cover, tracked = abstraction.cover, abstraction.tracked
        found = floor.caps(abstraction, first_plan(form), [0, 0.1, 1][seed % 3])
        expected, masks = found.copy(), beginnings(cover)
        pooled_cost = (masks[:, None] >> np.arange(tracked, cover.size) & 1) @ np.array(cover.cost[tracked:], int)
        block, lane = divmod(masks % 2**tracked, floor.LANES)
        np.minimum.at(expected, (block, pooled_cost >> abstraction.shift, lane), uncovered_by_subset(cover)[masks])
        branches.explore([floor.FloorBranch(abstraction, found)], replace(SMALL, threads=threads))
        assert np.array_equal(found, np.minimum.accumulate(expected, axis=1))


def test_no_two_branches_write_to_one_block():
    form = any_cover(0, 12, arcs=0.01)
    abstraction = Abstraction.of(form, 8, 128)
    todo, written = [floor.FloorBranch(abstraction, None)], []
    for branch in todo:
        caps = floor.caps(abstraction, first_plan(form), 1)
        branch.floor = caps.copy()
        while not branch.is_done:
            branch.advance(0)
            if not branch.is_done and (spare := branch.split()):
                todo.append(spare)
        written += np.flatnonzero((branch.floor != caps).any(axis=(1, 2))).tolist()
    assert len(todo) > 1
    assert sorted(written) == [0, 1, 2, 3]


def test_the_database_bounds_every_state():
    for seed in range(150 * DEPTH):
        form, abstraction = some_abstraction(seed)
        space, rest = engine._PatternSpace(form), costs_to_go(form)
        run(space.build(abstraction, [0, 0.1, 1][seed % 3], first_plan(form), SMALL))
        states = replace(space.root(), key=np.array(list(rest), np.uint64)[:, None])
        assert all(bound <= true for bound, true in zip(space.rounded(space.bound(states)), rest.values()))


@pytest.mark.parametrize("scale", [1, 10**12])
def test_the_database_is_exact_but_for_rounding_if_it_tracks_every_element(scale):
    for seed in range(20 * DEPTH):
        form = any_cover(seed, 8, costs=range(0, 20 * scale, scale), weights=range(0, 5 * scale, scale))
        space = engine._PatternSpace(form)
        run(space.build(Abstraction.of(form, 8, 128), 1, first_plan(form), SMALL))
        assert space.bound(space.root())[0] == pytest.approx(costs_to_go(form)[0], rel=1e-6)


def test_the_engine_proves_the_optimum(monkeypatch):
    monkeypatch.setattr(engine, "_BUCKETS", 4)
    monkeypatch.setattr(engine, "_DATABASES", ((2**9, 0), (2**10, 0.05)))
    monkeypatch.setattr(engine, "_SLICE_SECONDS", 0)
    for seed in range(60 * DEPTH):
        assert_proves(engine, any_cover(seed), 1 + seed % 2)


@pytest.mark.parametrize("large", [2**24, 2**27, 10**20])
def test_numbers_of_any_size(large):
    for seed in range(4 * DEPTH):
        form = any_cover(seed, 9, costs=[large, large + 1, 3 * large], weights=[large - 1, large])
        best = costs_to_go(form)[0]
        incumbent = Stubborn(form, best)
        run(engine.turns(incumbent, SMALL))
        assert incumbent.bound == form.value(incumbent.plan) == best


def test_the_most_elements(monkeypatch):
    """Two chains, of which one goes first."""
    monkeypatch.setattr(branches, "SLICE", 10**6)
    chains = [[e - 2] if e > 1 else [] for e in range(63)]
    form = CoverForm([1] * 63, chains, [[61], [62]], [1, 1], [1, 5])
    assert scope.patterns_accepts(form)
    assert not scope.patterns_accepts(replace(form, cost=[1] * 64, after_all=[*chains, []]))
    incumbent = Incumbent(form, range(63))
    run(engine.turns(incumbent, SMALL))
    assert incumbent.bound == incumbent.value == 5 * 32 + 63


@pytest.mark.parametrize(
    ("resources", "reason"), [(Resources(Clock(), memory=500), "memory"), (Resources(Clock(0)), "time")]
)
def test_it_gives_up(resources, reason):
    form = any_cover(0, 12, costs=range(1, 9), weights=[1])
    with pytest.raises(GaveUp, match=reason):
        run(engine.turns(Incumbent(form, first_plan(form)), resources))

"""The compiled engines for covers, forced on small instances with nothing to hide a wrong rule."""

from dataclasses import replace
from itertools import combinations
from random import Random

import numpy as np
import pytest

import orcp
from orcp import CoverInstance, CoverSet, Element
from orcp.compiled.running import Resources
from orcp.forms.case import Case
from orcp.problems.clock import Clock, GaveUp
from orcp.search.covers import branches, fits, reinsertion
from orcp.search.covers.arrays import CoverArrays
from orcp.search.covers.generalized import chains, pools, profile
from orcp.search.covers.generalized import engine as needs
from orcp.search.covers.generalized import ordering as needs_ordering
from orcp.search.covers.set_cover import engine as plain
from orcp.search.covers.set_cover import floor
from orcp.search.covers.set_cover import ordering as plain_ordering
from orcp.search.covers.set_cover.prices import prices_for
from orcp.search.subsets.passes import passes, space_for
from tests.samples import DEPTH, feasible
from tests.search.test_search import Stubborn

SMALL = Resources(Clock(), memory=2**24)


def awkward(seed, most=11, costs=False, with_needs=False, precedence=False):
    """Ties, twins, free elements, large sets, and weights of every magnitude."""
    random = Random(seed)
    size = random.randint(4, most)
    weights = random.choice([[1], [1], [1, 2], range(1, 21), [1, 1000], [10**9, 10**9 + 1, 10**9 + 2]])
    prices = random.choice([[0, 1, 2], [1, 2], range(1, 11), [1, 500, 501]]) if costs else [1]
    arcs = [[other for other in range(e) if precedence and random.random() < 0.08] for e in range(size)]
    sets = []
    for number in range(random.randint(size, 3 * size)):
        members = random.sample(range(size), random.randint(1, min(size, random.choice([2, 3, 4, 8]))))
        members = sorted({*members, *([0, 1] if seed % 4 == 0 and {0, 1} & set(members) else [])})
        need = random.randint(1, len(members)) if with_needs else 1
        sets.append(CoverSet(number, members, need, random.choice(weights)))
    return CoverInstance([Element(e, random.choice(prices), arcs[e]) for e in range(size)], sets)


def uncovered_by_subset(form):
    masks = np.arange(2**form.size)
    counts = (np.bitwise_count(masks & sum(1 << e for e in members)) for members in form.members)
    return sum((weight * (count < need) for count, need, weight in zip(counts, form.need, form.weight)), 0 * masks)


def best_of(form):
    """Every subset, in numpy."""
    waiting, masks = uncovered_by_subset(form), np.arange(2**form.size)
    paid = np.where(masks == 0, 0, 2**62)
    for size in range(form.size):
        layer = masks[np.bitwise_count(masks) == size]
        for element, (cost, before) in enumerate(zip(form.cost, form.after_all)):
            required = sum(1 << e for e in before)
            open_ = layer[(layer >> element & 1 == 0) & (layer & required == required)]
            paid[open_ | 1 << element] = np.minimum(paid[open_ | 1 << element], paid[open_] + cost * waiting[open_])
    return int(paid[-1])


@pytest.fixture
def unaided(monkeypatch):
    """No annealing, so the searches must find everything; and slices so short that branches are divided."""
    for engine in (plain, needs):
        monkeypatch.setattr(engine, "anneal", lambda *_: None)
    monkeypatch.setattr(plain, "_FLIPS", 0)
    monkeypatch.setattr(pools, "_SWAPS", 0)
    monkeypatch.setattr(branches, "SLICE", 2000)


def assert_proves(engine, form, threads=1):
    best = best_of(form)
    for start in (best + 1, None) if best else ():
        incumbent = Stubborn(form, best)
        incumbent.value = start or form.value(incumbent.plan)
        engine.solve(incumbent, replace(SMALL, threads=threads))
        assert incumbent.bound == incumbent.value == form.value(incumbent.plan) == best
        assert form.completed(incumbent.plan) == incumbent.plan


def test_the_reference_agrees_with_the_oracle():
    for instance, best in feasible("any-cover", 20):
        assert Case(instance).in_units(best_of(Case(instance).form)) == best


@pytest.mark.parametrize("costs", [False, True])
def test_the_plain_engine_proves_the_optimum(unaided, costs):
    for seed in range(200 * DEPTH):
        assert_proves(plain, Case(awkward(seed, 13, costs)).form, 1 + seed % 2)


@pytest.mark.parametrize("precedence", [False, True])
@pytest.mark.parametrize("backward", [False, True])
def test_the_engine_for_needs_proves_the_optimum_in_either_direction(unaided, monkeypatch, precedence, backward):
    original = needs._OrderBranch
    monkeypatch.setattr(needs, "_OrderBranch", lambda a, b, _, *rest: original(a, b, backward, *rest))
    for seed in range(40 * DEPTH):
        monkeypatch.setattr(pools, "_MOST_POOLED", [1, 3, 5000][seed % 3])
        assert_proves(needs, Case(awkward(seed, with_needs=True, precedence=precedence)).form, 1 + seed % 2)


def test_each_floor_is_the_least_over_all_subsets(unaided):
    for seed in range(40 * DEPTH):
        form = Case(awkward(seed, 14)).form
        cover = CoverArrays.of(form)
        prices = prices_for(cover, range(form.size), 1)
        plain._Floors(cover, prices, SMALL).work(10**9)
        waiting, spent = uncovered_by_subset(form), np.bitwise_count(np.arange(2**form.size)).astype(int)
        exact = np.array([(waiting + price * spent).min() for price in prices.price[0]])
        assert (prices.floor[0] <= exact).all() and prices.floor[0] == pytest.approx(
            exact, rel=1e-4, abs=1e-4 * waiting[0]
        )


def test_each_pool_has_exactly_the_sets_that_reach_its_threshold(unaided):
    for seed in range(30 * DEPTH):
        form = Case(awkward(seed, with_needs=True)).form
        cover, covered = CoverArrays.of(form), sum(form.weight) - uncovered_by_subset(form)
        margin = np.full(form.size + 1, seed % 3 * min(form.weight))
        found = pools.Pools(pools.annealed_profile(cover, range(form.size), SMALL), margin, 5000)
        needs._fill(cover, found, replace(SMALL, threads=2))
        for size in range(1, form.size):
            masks = [sum(1 << e for e in chosen) for chosen in combinations(range(form.size), size)]
            close = [mask for mask in masks if covered[mask] >= covered[masks].max() - margin[size]]
            assert sorted(found.pool[size][:, pools.ELEMENTS]) == sorted(close)


@pytest.mark.parametrize(
    ("engine", "family", "size"), [(plain, "mssc", 30), (needs, "gmssc", 18), (needs, "all-but-one", 18)]
)
def test_larger_covers_agree_with_the_general_search(engine, family, size):
    for seed in range(3 * DEPTH):
        form = Case(orcp.generate(family, size, seed)).form
        general, compiled = Stubborn(form, form.value(range(size))), Stubborn(form, form.value(range(size)))
        list(passes(space_for(form), general, Clock(), 1, 2**30))
        engine.solve(compiled, Resources(Clock(), 2))
        assert compiled.bound == compiled.value == general.bound


@pytest.mark.parametrize(("engine", "with_needs"), [(plain, False), (needs, True)])
def test_branches_are_divided_with_more_elements_than_lanes(unaided, engine, with_needs):
    for size in (15, 16, 17, 18):
        assert_proves(engine, Case(orcp.generate("gmssc" if with_needs else "mssc", size)).form, threads=2)


def test_all_64_bits_of_a_mask():
    sets = [CoverSet(e, range(e + 1), e + 1, 1 + e % 3) for e in range(64)]
    form = Case(CoverInstance(map(Element, range(64)), sets)).form
    incumbent = Stubborn(form, form.value(range(64)))
    needs.solve(incumbent, Resources(Clock()))
    assert (incumbent.plan, incumbent.bound) == (list(range(64)), form.value(range(64)))


def test_annealing_keeps_precedence_and_finds_small_optima():
    for seed in range(30):
        form = Case(awkward(seed, 8, costs=True, with_needs=True, precedence=True)).form
        incumbent = Stubborn(form, form.value(form.completed(())) - 1)
        reinsertion.anneal(CoverArrays.of(form), incumbent, SMALL, 300, 2, [])
        assert (incumbent.value, form.completed(incumbent.plan)) == (best_of(form), incumbent.plan)


@pytest.mark.parametrize(("engine", "family"), [(plain, "mssc"), (needs, "gmssc")])
def test_the_memory_limit_and_the_clock_end_the_search_honestly(engine, family):
    form = Case(orcp.generate(family, 400 if engine is plain else 64)).form
    for resources, reason in (Resources(Clock(), memory=10**5), "memory"), (Resources(Clock(0.3), 2), "time"):
        incumbent = Stubborn(form, form.value(range(form.size)))
        with pytest.raises(GaveUp, match=reason):
            engine.solve(incumbent, resources)
        assert not incumbent.closed


def test_numbers_that_could_overflow_go_to_the_general_search():
    form = Case(orcp.generate("mssc", 8)).form
    huge = replace(form, weight=[2**50 + number for number in range(len(form.weight))])
    assert fits.fits_plain(form) and fits.fits_needs(form)
    assert not fits.fits_plain(huge) and not fits.fits_needs(huge)


def test_warming_compiles_all_that_a_solve_needs():
    kernels = [reinsertion._move, floor._search, floor.annealed_value, plain_ordering.search]
    kernels += [pools._swapped, profile._search, chains._first_supersets, needs_ordering.search]
    plain.warm()
    needs.warm()
    assert [len(kernel.signatures) for kernel in kernels] == [1] * len(kernels)

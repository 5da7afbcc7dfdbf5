"""The compiled engines for covers, forced on small instances with nothing to hide a wrong rule."""

from dataclasses import replace
from itertools import combinations
from random import Random

import numba
import numpy as np
import pytest

import orcp
from orcp import CoverInstance, CoverSet, Element
from orcp.compiled import branches
from orcp.compiled.running import Resources, run
from orcp.forms.arrays import CoverArrays
from orcp.forms.case import Case
from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Incumbent
from orcp.problems.clock import Clock, GaveUp
from orcp.search.covers import scope
from orcp.search.covers.generalized import chains, pools, profile
from orcp.search.covers.generalized import engine as generalized
from orcp.search.covers.generalized import ordering as generalized_ordering
from orcp.search.covers.set_cover import engine as set_cover
from orcp.search.covers.set_cover import floor
from orcp.search.covers.set_cover import ordering as set_cover_ordering
from orcp.search.covers.set_cover.caps import set_caps
from orcp.search.covers.set_cover.prices import prices_for
from orcp.search.covers.set_cover.state import SetCoverPath
from orcp.search.subsets import engine as subsets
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
    monkeypatch.setattr(set_cover, "_FLIPS", 0)
    monkeypatch.setattr(pools, "_SWAPS", 0)
    monkeypatch.setattr(branches, "SLICE", 2000)


def assert_proves(engine, form, threads=1):
    best = best_of(form)
    for start in (best + 1, None) if best else ():
        incumbent = Stubborn(form, best)
        incumbent.value = start or form.value(incumbent.plan)
        run(engine.turns(incumbent, replace(SMALL, threads=threads)))
        assert incumbent.bound == incumbent.value == form.value(incumbent.plan) == best
        assert form.completed(incumbent.plan) == incumbent.plan


def test_the_reference_agrees_with_the_oracle():
    for instance, best in feasible("any-cover", 20):
        assert Case(instance).in_units(best_of(Case(instance).form)) == best


@pytest.mark.parametrize("costs", [False, True])
def test_the_set_cover_engine_proves_the_optimum(unaided, costs):
    for seed in range(200 * DEPTH):
        assert_proves(set_cover, Case(awkward(seed, 13, costs)).form, 1 + seed % 2)


@pytest.mark.parametrize("precedence", [False, True])
@pytest.mark.parametrize("from_the_end", [False, True])
def test_the_generalized_engine_proves_the_optimum_in_either_direction(unaided, monkeypatch, precedence, from_the_end):
    original = generalized._GeneralizedBranch
    monkeypatch.setattr(generalized, "_GeneralizedBranch", lambda a, b, _, *rest: original(a, b, from_the_end, *rest))
    for seed in range(40 * DEPTH):
        monkeypatch.setattr(pools, "_MOST_POOLED", [1, 3, 5000][seed % 3])
        assert_proves(generalized, Case(awkward(seed, with_needs=True, precedence=precedence)).form, 1 + seed % 2)


def test_each_floor_is_the_least_over_all_subsets(unaided):
    for seed in range(40 * DEPTH):
        form = Case(awkward(seed, 14)).form
        cover = CoverArrays.of(form)
        prices = prices_for(cover, range(form.size), 1)
        floors = set_cover._FloorSearch(cover, prices, SMALL)
        while floors.open_count:
            run(floors.turn())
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
        # The margins narrow on the way, as they do when the incumbent improves.
        found = pools.CoveragePools(np.r_[np.zeros(form.size, int), sum(form.weight)], 3 * margin + seed % 2, 5000)
        incumbent = Incumbent(form, range(form.size))
        run(generalized._fill(cover, found, incumbent, lambda _, margin=margin: margin, replace(SMALL, threads=2)))
        for size in range(1, form.size):
            masks = [sum(1 << e for e in chosen) for chosen in combinations(range(form.size), size)]
            close = [mask for mask in masks if covered[mask] >= covered[masks].max() - margin[size]]
            assert sorted(found.pool[size][:, pools.ELEMENTS]) == sorted(close)


@pytest.mark.parametrize(
    ("engine", "family", "size"),
    [(set_cover, "mssc", 30), (generalized, "gmssc", 18), (generalized, "all-but-one", 18)],
)
def test_larger_covers_agree_with_the_general_search(engine, family, size):
    for seed in range(3 * DEPTH):
        form = Case(orcp.generate(family, size, seed)).form
        general, compiled = Stubborn(form, form.value(range(size))), Stubborn(form, form.value(range(size)))
        run(subsets.turns(general, Resources(Clock())))
        run(engine.turns(compiled, Resources(Clock(), 2)))
        assert compiled.bound == compiled.value == general.bound


@pytest.mark.parametrize(("engine", "with_needs"), [(set_cover, False), (generalized, True)])
def test_branches_are_divided_with_more_elements_than_lanes(unaided, engine, with_needs):
    for size in (15, 16, 17, 18):
        assert_proves(engine, Case(orcp.generate("gmssc" if with_needs else "mssc", size)).form, threads=2)


def test_all_64_bits_of_a_mask():
    sets = [CoverSet(e, range(e + 1), e + 1, 1 + e % 3) for e in range(64)]
    form = Case(CoverInstance(map(Element, range(64)), sets)).form
    incumbent = Stubborn(form, form.value(range(64)))
    run(generalized.turns(incumbent, Resources(Clock())))
    assert (incumbent.plan, incumbent.bound) == (list(range(64)), form.value(range(64)))


def most_gained(form, saving, wins_tie, placed=()):
    """The most that each element covers, over all continuations that no forward insertion dominates. None if none."""
    open_sets = [group for group, members in enumerate(form.members) if not set(members) & set(placed)]
    gain = [sum(form.weight[group] for group in open_sets if group in sets) for sets in form.sets_of]
    found = [] if open_sets else [np.zeros(form.size, int)]
    for element, cost in enumerate(form.cost):
        if gain[element] and (saving[element], wins_tie[element]) <= (0, False):
            swaps = cost * np.array(gain) - np.array(form.cost) * gain[element]
            most = most_gained(form, swaps + saving.clip(0), wins_tie & (saving >= 0), (*placed, element))
            if most is not None:
                most[element] = gain[element]
                found.append(most)
    return np.max(found, axis=0) if found else None


def test_no_undominated_order_covers_more_than_a_cap():
    """Small numbers, so that a forward saving is often used up exactly."""
    capped = numba.njit(_nrt=False)(lambda cover, path, saving, ties, total: set_caps(cover, path, saving, ties, total))
    for seed in range(1500 * DEPTH):
        random = Random(seed)
        size, sets = random.randint(3, 6), random.randint(3, 9)
        members = [sorted(random.sample(range(size), random.randint(1, 3))) for _ in range(sets)]
        cost, weight = random.choices([[1], [1, 2, 3]][seed % 2], k=size), random.choices([1, 1, 2, 3], k=sets)
        form = CoverForm(cost, [()] * size, members, [1] * sets, weight)
        saving = np.array(random.choices([-1, 0, 0, 1, 2, 3], k=size))
        wins_tie = np.array(random.choices([False, True], k=size))
        if (most := most_gained(form, saving, wins_tie)) is not None:
            cover = CoverArrays.of(form)
            path = SetCoverPath.at_the_root(cover, 1)
            _, levels = capped(cover, path, saving, wins_tie, sum(weight))
            assert levels and (path.cap >= most).all(), seed


@pytest.mark.parametrize(("engine", "family", "size"), [(set_cover, "vertex-cover", 120), (generalized, "gmssc", 20)])
def test_an_incumbent_that_improves_between_turns_shortens_the_proof(monkeypatch, engine, family, size):
    monkeypatch.setattr(branches, "SLICE", 20_000)
    form = Case(orcp.generate(family, size)).form
    poor = sorted(range(size), key=lambda element: len(form.sets_of[element]))
    alone, helped = Incumbent(form, poor), Incumbent(form, poor)
    seconds_alone, seconds_helped = sum(engine.turns(alone, Resources(Clock()))), 0
    for seconds in engine.turns(helped, Resources(Clock())):
        seconds_helped += seconds
        helped.offer(alone.plan)
    assert alone.bound == alone.value == helped.bound == helped.value
    assert 0 < seconds_helped < seconds_alone


def test_many_workers_cost_threads_and_neither_prices_nor_the_proof(monkeypatch):
    blocks = []
    monkeypatch.setattr(set_cover, "prices_for", lambda *given: blocks.append(given[-1]) or prices_for(*given))
    for engine, family in (set_cover, "mssc"), (generalized, "gmssc"):
        form = Case(orcp.generate(family, 16)).form
        incumbent = Incumbent(form, range(form.size))
        run(engine.turns(incumbent, replace(SMALL, threads=128)))
        assert incumbent.bound == best_of(form)
    assert set(blocks) == {set_cover._MOST_BLOCKS}


def test_costs_with_too_many_digits_leave_only_the_gap_of_their_rounding():
    for seed in range(5):
        form, random = Case(orcp.generate("mssc", 10, seed)).form, Random(seed)
        form = replace(form, cost=[random.randrange(10**13, 10**14) for _ in form.cost])
        assert scope.set_cover_accepts(form) and not scope.has_exact_numbers(form)
        incumbent, best = Incumbent(form, range(form.size)), best_of(form)
        run(set_cover.turns(incumbent, SMALL))
        assert 0.999999 * best < incumbent.bound <= best <= incumbent.value < 1.000001 * best


@pytest.mark.parametrize(("engine", "family"), [(set_cover, "mssc"), (generalized, "gmssc")])
def test_the_memory_limit_and_the_clock_end_the_search_honestly(engine, family):
    form = Case(orcp.generate(family, 400 if engine is set_cover else 64)).form
    for resources, reason in (Resources(Clock(), memory=10**5), "memory"), (Resources(Clock(0.3), 2), "time"):
        incumbent = Stubborn(form, form.value(range(form.size)))
        with pytest.raises(GaveUp, match=reason):
            run(engine.turns(incumbent, resources))
        assert not incumbent.closed


def test_numbers_that_could_overflow_go_to_the_general_search():
    form = Case(orcp.generate("mssc", 8)).form
    huge = replace(form, weight=[2**50 + number for number in range(len(form.weight))])
    assert scope.set_cover_accepts(form) and scope.generalized_accepts(form)
    assert not scope.set_cover_accepts(huge) and not scope.generalized_accepts(huge)


def test_warming_compiles_all_that_a_solve_needs():
    kernels = [floor._search, floor.annealed_value, set_cover_ordering.search]
    kernels += [pools._swapped, profile._search, chains._scan, generalized_ordering.search]
    set_cover.warm()
    generalized.warm()
    assert [len(kernel.signatures) for kernel in kernels] == [1] * len(kernels)

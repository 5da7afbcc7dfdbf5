"""The search for non-preemptive shops and each of its parts, against enumeration."""

import subprocess
import sys
from functools import cache
from itertools import accumulate, combinations, permutations
from random import Random

import numpy as np
import pytest

import orcp
from heuristics.local_search.warm_start import first_plan
from orcp.compiled.running import Resources, run
from orcp.forms.case import Case
from orcp.forms.incumbent import Incumbent
from orcp.forms.shop import ShopForm
from orcp.problems.clock import Clock, GaveUp
from orcp.search.nonpreemptive_shops import cuts, engine, probes
from orcp.search.nonpreemptive_shops.deadlines import Sequencer
from orcp.search.nonpreemptive_shops.machines import OrderedMachine
from orcp.search.nonpreemptive_shops.preemptions import Pair, Tree
from orcp.search.shops import half_search
from tests.samples import DEPTH
from tests.search.test_search import Stubborn


def crowded_shop(seed, size, machines=None):
    """Releases fall within the work. Some jobs are weightless, empty, or alike but for their weight or releases."""
    random = Random(seed)
    machines, longest = machines or random.randint(1, 3), random.choice([4, 30])
    duration = [[random.randint(1, longest) * (random.random() < 0.85) for _ in range(machines)] for _ in range(size)]
    release = [[random.randint(0, size * longest // 4) for _ in range(machines)] for _ in range(size)]
    duration[0][0], release[0][0] = longest, 1
    if seed % 3 == 0:
        duration[1], release[1] = duration[2], release[2 if seed % 2 else 1]
    if seed % 7 == 0:
        duration[-1], release[-1] = [0] * machines, [seed % 2 * longest] * machines
    return ShopForm(duration, release, [1, *(random.randint(0, 9) for _ in range(size - 1))], machines, False)


def ends_of(sequence, duration, release):
    ends, now = list(release), 0
    for job in sequence:
        if duration[job]:
            ends[job] = now = max(now, release[job]) + duration[job]
    return ends


def enumerated(shop):
    """Over every combination of one sequence for each machine."""
    ends = np.zeros((1, shop.size), np.int64)
    for rows in zip(zip(*shop.duration), zip(*shop.release)):
        own = np.array([ends_of(sequence, *rows) for sequence in permutations(range(shop.size))])
        ends = np.unique(np.maximum(ends[:, None], undominated(own)).reshape(-1, shop.size), axis=0)
    return int((ends @ shop.weight).min())


def undominated(rows):
    rows = np.unique(rows, axis=0)
    return rows[(rows[:, None] >= rows).all(axis=2).sum(axis=1) == 1]


@cache
def solved():
    shops = [crowded_shop(seed, 5) if seed % 4 else crowded_shop(seed, 6, 2) for seed in range(80 * DEPTH)]
    return [(shop, enumerated(shop)) for shop in shops]


def all_sets(size):
    masks = np.arange(2**size, dtype=np.uint64)
    return [masks[np.bitwise_count(masks) == count] for count in range(size + 1)]


def branch(incumbent, kind=Tree):
    """Over all sets. Returns the bound after each node."""
    tree, bounds = kind(incumbent, all_sets(incumbent.form.size), incumbent.value, Clock(60)), []
    while tree.is_open:
        tree.advance()
        bounds.append(tree.bound)
    return bounds


def test_the_tree_proves_the_optimum():
    for shop, best in solved():
        for incumbent in Incumbent(shop, first_plan(shop)), Stubborn(shop, best):
            assert max(branch(incumbent)) == shop.value(incumbent.plan) == best, shop


def test_the_tree_needs_no_help_from_the_search_for_sequences(monkeypatch):
    monkeypatch.setattr(Sequencer, "meets", lambda self, due: False)
    for shop, best in solved():
        incumbent = Stubborn(shop, best)
        assert max(branch(incumbent)) == shop.value(incumbent.plan) == best, shop


def test_forced_pairs_end_a_node_only_if_they_close_a_cycle():
    shop = ShopForm([[2], [2], [2]], [[0], [1], [2]], [1, 1, 1], 1, False)
    tree = Tree(Incumbent(shop, [2, 1, 0]), all_sets(3), 0, Clock(60))
    chain = [Pair(0, 0, 1), Pair(0, 1, 2)]
    assert tree._forced(tree._stack[0], [*chain, Pair(0, 0, 2)], 0)
    assert not tree._forced(tree._stack[0], [*chain, Pair(0, 2, 0)], 0)


def test_numbers_beyond_64_bits():
    for shop, best in solved()[:15]:
        duration, release = (
            [[10**20 * time for time in row] for row in rows] for rows in (shop.duration, shop.release)
        )
        huge = ShopForm(duration, release, shop.weight, shop.machines, False)
        assert max(branch(Stubborn(huge, 10**20 * best))) == 10**20 * best


def test_the_engine_proves_the_optimum_from_the_narrowest_round_on():
    for shop, best in solved()[:40]:
        incumbent = Stubborn(shop, best)
        run(engine.turns(incumbent, Resources(Clock(60)), first_width=1))
        assert incumbent.bound == shop.value(incumbent.plan) == best, shop


def test_compiled_probes_lead_through_the_same_tree():
    for seed in range(4 * DEPTH):
        shop = crowded_shop(seed, 10, 4)
        assert branch(Incumbent(shop, first_plan(shop))) == branch(
            Incumbent(shop, first_plan(shop)), probes.CompiledTree
        )


def test_two_threads_list_enough_cuts(monkeypatch):
    monkeypatch.setattr(half_search, "_STATES_A_THREAD", 1)
    for seed in range(2 * DEPTH):
        shop = crowded_shop(seed, 10, 4)
        best = max(branch(Incumbent(shop, first_plan(shop))))
        incumbent = Stubborn(shop, best)
        run(engine.turns(incumbent, Resources(Clock(60), threads=2), first_width=4))
        assert incumbent.bound == best


def returned(generator):
    while True:
        try:
            next(generator)
        except StopIteration as end:
            return end.value


def test_every_order_below_the_limit_has_its_cuts_listed(monkeypatch):
    monkeypatch.setattr(cuts, "_LP_STEPS", 50)
    for seed in range(15 * DEPTH):
        shop = crowded_shop(seed, 6)
        pairs = cuts._ordered_pairs(shop)
        sets = np.arange(2**shop.size, dtype=np.uint64)
        times = [
            max((shop.earliest_end[job] for job in range(shop.size) if bits >> job & 1), default=0)
            for bits in range(64)
        ]
        for rows in zip(zip(*shop.duration), zip(*shop.release)):
            times = np.maximum(times, OrderedMachine.unordered(*rows).makespans(sets, np.dtype(np.int64)))
        paths = []
        for order in permutations(range(shop.size)):
            if all(order.index(a) < order.index(b) for a, b in pairs):
                masks = list(accumulate(1 << job for job in order))
                paths.append((sum(shop.weight[job] * times[bits] for job, bits in zip(order, masks)), masks))
        value = int(sorted(paths)[len(paths) // 4][0]) + 1
        lister = cuts.CheapCuts(shop, Resources(Clock(60)))
        for width, most in (1, 20), (2, 20), (4, 20), (4, 2), (20, 3), (20, 20):
            layers, limit = returned(lister.below(value, width, most))
            listed = set(np.concatenate(layers).tolist())
            assert all(listed >= set(masks) for cost, masks in paths if cost < limit), (seed, width, most)
            assert max(map(len, layers)) <= most
        assert limit == value
        assert listed == {0}.union(*(masks for cost, masks in paths if cost < value))


def test_an_ordered_machine_is_never_later_than_a_sequence_that_keeps_to_it():
    for seed in range(150 * DEPTH):
        random = Random(seed)
        duration, release = ([random.randint(low, 9) for _ in range(5)] for low in (1, 0))
        sequence, machine = random.sample(range(5), 5), OrderedMachine.unordered(duration, release)
        pairs = random.sample(list(combinations(sequence, 2)), random.randint(0, 6))
        for pair in pairs:
            machine = machine.ordered(*pair)
        ends = ends_of(sequence, duration, release)
        latest = [max((ends[job] for job in range(5) if bits >> job & 1), default=0) for bits in range(32)]
        assert (machine.makespans(np.arange(32, dtype=np.uint64), np.dtype(np.int64)) <= latest).all()
        assert all(machine.precedes(a, b) and machine.head[a] + duration[a] <= machine.head[b] for a, b in pairs)
        assert all(machine.precedes(a, d) for a, b in pairs for c, d in pairs if b == c)


def test_the_sequencer_meets_deadlines_whenever_some_sequence_does():
    for seed in range(200 * DEPTH):
        random = Random(seed)
        duration, release = ([random.randint(0, top) for _ in range(5)] for top in (9, 15))
        due = [end + random.randint(-1, 2) for end in ends_of(random.sample(range(5), 5), duration, release)]
        ends = {
            order: ends_of(order, duration, release) for order in permutations(job for job in range(5) if duration[job])
        }
        on_time = [list(order) for order in ends if all(ends[order][job] <= due[job] for job in order)]
        sequencer = Sequencer(duration, release, [1] * 5)
        assert sequencer.meets(due) == (sequencer.sequence in on_time) == bool(on_time)


def test_64_jobs_fill_the_word():
    """Only the last two jobs meet. The long one has to wait for the short one, though it is released first."""
    release = [[10 * job] for job in range(63)] + [[621]]
    shop = ShopForm([[1]] * 62 + [[40], [1]], release, [1] * 63 + [9], 1, False)
    incumbent = Incumbent(shop, list(range(64)))
    run(engine.turns(incumbent, Resources(Clock(60))))
    assert incumbent.bound == sum(range(1, 620, 10)) + 9 * 622 + 662


def test_the_memory_cap_ends_in_an_honest_bound():
    shop = Case(orcp.generate("shop-release", 16, 0)).form
    cramped, free = Incumbent(shop, first_plan(shop)), Incumbent(shop, first_plan(shop))
    with pytest.raises(GaveUp, match="memory limit"):
        run(engine.turns(cramped, Resources(Clock(60), memory=10_000)))
    run(engine.turns(free, Resources(Clock(60))))
    assert 0 < cramped.bound <= free.bound == free.value


def test_warming_compiles_all_that_a_solve_needs():
    engine.warm()
    assert all(len(each.signatures) == 1 for each in (probes._makespans, probes._cheapest))


def test_a_small_shop_is_proven_without_numba():
    script = (
        "import sys, orcp; result = orcp.solve(orcp.generate('shop-release', 10, 1), workers=1);"
        "assert result.status == 'optimal' and 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)

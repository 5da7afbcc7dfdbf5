"""The dynamic program for one or several machines, forced on instances that enumeration can solve."""

from dataclasses import replace
from functools import cache
from itertools import islice, product
from random import Random

import numba
import numpy as np
import pytest

import orcp
from heuristics.local_search.warm_start import first_plan
from orcp.compiled.running import Resources, run
from orcp.forms.case import Case
from orcp.forms.incumbent import Incumbent, value_of
from orcp.forms.network import Network, plain_condition
from orcp.forms.timeline import earliest
from orcp.problems.clock import Clock, GaveUp
from orcp.search.exhaustive.optima import Oracle
from orcp.search.machines import beams, dominance, scope
from orcp.search.machines.beams import Beam
from orcp.search.machines.jobs import Renumbered
from orcp.search.machines.makespan import expansion as makespan_expansion
from orcp.search.machines.makespan import search as makespan
from orcp.search.machines.makespan.packing import Bins, may_fit
from orcp.search.machines.sums import ascent, branching, expansion, prices
from orcp.search.machines.sums import root as roots
from orcp.search.machines.sums import search as sums
from orcp.search.machines.sums.prices import Prices, curves, start_cost
from orcp.search.machines.sums.root import Root
from orcp.search.machines.sums.tables import least_cost, turn_to
from tests.samples import DEPTH, KINDS, feasible
from tests.search.test_search import Stubborn

SMALL = Resources(Clock(), memory=2**25)
SUMS = ["sequence", "dated", "parallel", "parallel dated"]
every_sum = pytest.mark.parametrize("shape", SUMS)


def awkward(shape, seed):
    """Ties, long durations, cycles, needs, and jobs without length or weight."""
    random = Random(f"{shape} {seed}")
    size, top = random.randint(5, 12 if shape == "sequence" else 9), random.choice([2, 4, 9, 3000])
    zeros, density, cycles = random.choice([0, 0, 0.25]), random.choice([0, 0.15, 0.3, 0.45]), random.random() < 0.2
    conditions = []
    for job in range(size):
        options = [other for other in range(size if cycles else job) if other != job and random.random() < density]
        required = [other for other in range(job) if random.random() < density / 4]
        need = random.choice([1, 1, 2]) if len(options) > 1 else len(options)
        conditions.append(plain_condition(required, options, need))
    is_dated = "dated" in shape
    return Network(
        [random.randint(1, top) * (random.random() >= zeros or not job) for job in range(size)],
        [random.randint(0, 5) for _ in range(size)],
        [random.randint(0, 2 * top) * random.randrange(2) * is_dated for _ in range(size)],
        *zip(*conditions),
        machines=1 if shape in SUMS[:2] else random.choice([2, 2, 3, 4]),
        makespan="makespan" in shape,
    )


@cache
def solved(shape, count=300):
    oracle, networks = Oracle(), (awkward(shape, seed) for seed in range(count * DEPTH))
    pairs = ((each, oracle.optimum(each, each.ceiling + 1)) for each in networks if earliest(each).complete)
    return [(network, best) for network, best in pairs if best]


def engine(form):
    return makespan if getattr(form, "makespan", False) else sums


def assert_proves(form, best, resources=SMALL):
    for incumbent in Incumbent(form, first_plan(form)), Stubborn(form, best):
        run(engine(form).turns(incumbent, resources))
        assert incumbent.bound == value_of(form, incumbent.plan) == best, form


def priced_at_random(incumbent, random, dearness):
    """A root with any prices at all. With a `dearness` of 0 the bound is at its weakest, and the rules do the work."""
    root = Root(Renumbered(incumbent), SMALL)
    grid, most = root.grid, int(dearness * root.scale) + 1
    machine = np.sort(random.integers(8 * most, size=grid.cells))[::-1] + random.integers(most, size=grid.cells)
    rows = random.integers(most, size=(len(root.rows.owner), grid.periods))
    root.prices = Prices(root.scale, grid, curves(machine, grid.cell_bits), curves(rows, grid.period_bits))
    return root


@pytest.fixture
def rough_prices(monkeypatch):
    monkeypatch.setattr(roots, "_COOLINGS", 3)
    monkeypatch.setattr(roots, "_EVALUATIONS", 10)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if not kind.startswith(("shop", "preemptive"))])
def test_it_agrees_with_the_reference(kind, rough_prices):
    for instance, best in feasible(kind, 25):
        case = Case(instance)
        if best and scope.accepts(case.form):
            assert_proves(case.form, best // case.value_unit)


@every_sum
def test_found_prices_prove_the_optimum(shape):
    for network, best in solved(shape)[: 15 * DEPTH]:
        assert_proves(network, best)


@every_sum
@pytest.mark.parametrize("dearness", [0, 0.5])
def test_any_prices_on_any_grid_prove_the_optimum(shape, dearness, monkeypatch):
    random = np.random.default_rng(0)
    for number, (network, best) in enumerate(solved(shape)):
        monkeypatch.setattr(prices, "_CELLS_A_JOB", [1, 2, 32][number % 3])
        monkeypatch.setattr(prices, "_CELLS", (4, 64))
        incumbent = Stubborn(network, best)
        run(sums._one_pass(priced_at_random(incumbent, random, dearness), 10**5, SMALL))
        assert incumbent.bound == value_of(network, incumbent.plan) == best, network


@numba.njit
def tabled_and_exact(jobs, relaxation, tables, state, job, starts):
    turn_to(jobs, relaxation, tables, state)
    tabled = [least_cost(relaxation, tables, job, start) for start in starts]
    return tabled, [start_cost(relaxation.rows, relaxation.prices, tables.lack, job, start) for start in starts]


def test_a_table_has_the_cheapest_later_start_whatever_came_before(monkeypatch):
    monkeypatch.setattr(prices, "_CELLS_A_JOB", 1)
    monkeypatch.setattr(prices, "_CELLS", (2, 64))
    monkeypatch.setattr(roots, "priced_rows", lambda network, rank: network.conditions)  # no other row tells the lack
    random = np.random.default_rng(2)
    for network, best in [case for case in solved("dated") if 30 < case[0].horizon < 200][: 30 * DEPTH]:
        root = priced_at_random(Stubborn(network, best), random, 5)
        windows = root.windows._replace(latest=root.windows.latest + 10**6)
        expander = root.expander(0, root.prices, windows)
        for job in random.integers(network.size, size=150):
            state, starts = root.layer[0].copy(), np.arange(windows.earliest[job], 3 * network.horizon)
            state[-1] = random.integers(2**network.size)
            tabled, exact = tabled_and_exact(root.jobs, expander._relaxation, expander._room.tables, state, job, starts)
            assert tabled == np.minimum.accumulate(exact[::-1])[::-1].tolist(), network


@every_sum
def test_a_narrow_pass_gives_a_true_bound_in_two_threads(shape, rough_prices, monkeypatch):
    monkeypatch.setattr(beams, "_FEWEST_CANDIDATES", 0)
    monkeypatch.setattr(beams, "_CHILDREN_A_CALL", 1)
    monkeypatch.setattr(beams, "_STEPS_A_THREAD", 200)
    for network, best in solved(shape)[: 60 * DEPTH]:
        incumbent, offered = Stubborn(network, network.ceiling), []
        incumbent.offer = offered.append  # it never improves, so no state is pruned by its bound
        root, other = (Root(Renumbered(incumbent), SMALL) for _ in range(2))
        run(root.find_prices(SMALL))
        for width in 1, 3:
            expanders = [each.expander(0, root.prices, root.windows) for each in (root, other)]
            run((beam := Beam(root.problem, expanders, Clock())).run(root.layer, width))
            assert (
                min(beam.dropped, min(value_of(network, plan) for plan in offered) * root.scale) <= best * root.scale
            ), network


@every_sum
def test_branching_never_passes_the_optimum(shape, rough_prices, monkeypatch):
    monkeypatch.setattr(branching, "_EVALUATIONS", 4)
    monkeypatch.setattr(branching, "_LEAF_WIDTH", 2)
    closed_by_branching = 0
    for number, (network, best) in enumerate(solved(shape)[: 40 * DEPTH]):
        resources = replace(SMALL, threads=1 + number % 2)
        root = Root(Renumbered(incumbent := Stubborn(network, best)), resources)
        run(root.find_prices(resources))
        nodes = len(list(islice(branching.Tree(root, resources).turns(), 10)))
        assert incumbent.bound <= best, network
        closed_by_branching += incumbent.closed and nodes > 1
    assert closed_by_branching


@pytest.mark.parametrize("shape", ["makespan", "makespan dated"])
@pytest.mark.parametrize("packing_steps", [0, 16_000])
def test_the_makespan_with_and_without_packing(shape, packing_steps, monkeypatch):
    monkeypatch.setattr(makespan, "_PACKING_STEPS", packing_steps)
    for network, best in solved(shape):
        assert_proves(network, best)


def test_an_option_that_could_be_in_time_need_not_be():
    """All three machines are taken at time 0, so only one of the last job's two options ends by its start."""
    after_all, after_any = [(), (), (), (), (0, 1), ()], [(), (), (), (), (), (2, 3)]
    assert_proves(Network([1, 1, 1, 1, 5, 5], [1] * 6, [0] * 6, after_all, after_any, [0] * 5 + [1], 3, True), 6)


def test_packing_is_exact():
    fits, random = numba.njit(lambda *arguments: may_fit(*arguments)), Random(0)
    for _ in range(600 * DEPTH):
        lengths = sorted(random.choices(range(1, random.choice([4, 30])), k=random.randint(1, 7)), reverse=True)
        machines = random.randint(1, 4)
        room = [max(0, sum(lengths) // machines + random.choice([1, 1, 0, 2, -3, 5])) for _ in range(machines)]
        capacity, places = np.sort(room)[::-1].copy(), np.array(list(product(range(machines), repeat=len(lengths))))
        loads = np.stack([(places == machine) @ lengths for machine in range(machines)], axis=1)
        arguments = Bins.of(machines), np.array(lengths), np.arange(len(lengths)), capacity
        assert fits(*arguments, 10**6) == (loads <= capacity).all(axis=1).any(), (lengths, capacity)
        assert fits(*arguments, 8) or not fits(*arguments, 10**6)


@pytest.mark.parametrize("shape", [*SUMS, "makespan dated"])
def test_the_largest_numbers_that_it_accepts(shape, rough_prices):
    def stretched(network, factor):
        return replace(
            network, duration=[p * factor for p in network.duration], release=[r * factor for r in network.release]
        )

    for network, best in solved(shape)[: 10 * DEPTH]:
        factor = max(3**power for power in range(40) if scope.accepts(stretched(network, 3**power)))
        assert 10**6 < factor < 3**39
        assert_proves(stretched(network, factor), best * factor)


@pytest.mark.parametrize(("family", "size"), [("or", 130), ("or-release", 30), ("prec-pipelined", 22)])
def test_it_agrees_with_other_engines_on_larger_instances(family, size):
    case = Case(instance := orcp.generate(family, size, 1))
    best = orcp.solve(instance, prove=False, workers=1).objective // case.value_unit
    assert_proves(case.form, best, Resources(Clock(), threads=2))


def test_sidney_s_rule_would_miss_a_way_into_a_cycle():
    """Job 1 is worth starting for job 3 alone, which a pass from the leaves up meets before it has seen job 2."""
    network = Network(
        [1, 1, 1, 1, 20], [1, 0, 0, 50, 1], [0] * 5, [()] * 5, [(), (), (1, 3), (2, 4), ()], [0, 0, 1, 1, 0]
    )
    root = priced_at_random(incumbent := Stubborn(network, network.ceiling), np.random.default_rng(0), 0)
    run(Beam(root.problem, [root.expander(0, root.prices, root.windows)], Clock()).run(root.layer, 100))
    assert incumbent.value == 50 * 3 + 4 + 24


def test_signatures_of_several_words():
    sets = [orcp.CoverSet(number, Random(number).sample(range(8), 4), 1 + number % 3) for number in range(120)]
    instance = orcp.CoverInstance([orcp.Element(element, 1 + element % 3) for element in range(8)], sets)
    assert_proves(form := Case(instance).form, Oracle().optimum(form, 0))


@pytest.mark.parametrize("objective", ["weighted_completion", "makespan"])
def test_the_memory_limit_and_the_clock_end_it_honestly(objective):
    network = Case(replace(orcp.generate("parallel-sum", 30), objective=objective)).form
    for resources, reason in (Resources(Clock(), memory=10**4), "memory"), (Resources(Clock(0)), "time"):
        incumbent = Incumbent(network, first_plan(network))
        with pytest.raises(GaveUp, match=reason):
            run(engine(network).turns(incumbent, resources))
        assert not incumbent.closed


def test_warming_compiles_all_that_a_solve_needs():
    kernels = [expansion._bound, expansion._expand, expansion._narrow, ascent._climb, dominance._drop_dominated]
    kernels += [makespan_expansion._expand, makespan_expansion._pack]
    sums.warm()
    makespan.warm()
    assert [len(kernel.signatures) for kernel in kernels] == [1] * len(kernels)

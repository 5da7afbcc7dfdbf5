"""The worked examples of Happach (2020), and the counterexamples behind docs/departures.md."""

from fractions import Fraction
from itertools import combinations
from random import Random

import networkx as nx
import pytest

import orcp
from heuristics.laminar_lp import earliest_covering_first
from orcp import CoverInstance, CoverSet, Element, Job, SchedulingInstance, ShopInstance, ShopJob
from orcp.forms.case import Case
from orcp.problems.clock import Clock


def cover(sets, needs=None, weights=None, first=()):
    elements = dict.fromkeys([*first, *sorted(set().union(*sets))])
    ones = [1] * len(sets)
    return CoverInstance(map(Element, elements), map(CoverSet, range(len(sets)), sets, needs or ones, weights or ones))


def jobs(durations, weights=None, releases=None, after_any=None, after_all=None, **settings):
    rows = zip(durations, weights or [1] * len(durations), releases or [0] * len(durations))
    made = [Job(n, *row, (after_all or {}).get(n, ()), (after_any or {}).get(n, ())) for n, row in enumerate(rows)]
    return SchedulingInstance(made, **settings)


def value(instance, algorithm=None):
    return orcp.solve(instance, algorithm=algorithm).objective


def test_example_1_12_where_the_greedy_can_miss():
    sets = [{1, 2}, {2, 3}, {2, 4}, {1, 4, 5}, {3, 5, 6}, {4, 5, 6}]
    assert value(cover(sets)) == 9
    report = orcp.certify(cover(sets, first=[4]), "density-greedy").algorithms[0]
    assert (report.objective, report.ratio_low, report.verdict) == (10, Fraction(10, 9), "holds")


def test_figure_3_4():
    assert value(cover([{1}, {2}, {2, 3}, {4, 5}, {2, 3, 4, 5}, {1, 2, 3, 4, 5}]), "density-greedy") == 9


@pytest.mark.parametrize(("weights", "best"), [([1, 1, 2], 8), ([2, 1, 2], 10)])
def test_figure_3_6(weights, best):
    assert value(cover([{1}, {2}, {2, 3}], [1, 1, 2], weights), "laminar-all-but-k") == best


def test_example_3_12_algorithm_3_meets_the_preemptive_times():
    sets = [{1}, {2}, {3}, {1, 2, 3}, {4, 7}, {5, 8}, {4, 5, 7, 8}, {6, 9}]
    form, times = Case(cover(sets, [1, 1, 1, 2, 2, 2, 3, 2])).cover, [7, 9, 8, 8, 7, 9, 6, 3]
    order = earliest_covering_first(form, times, Clock())
    assert [element + 1 for element in order[:4]] == [6, 9, 4, 7]
    assert all(position < time for position, time in zip(form.covering_positions(order), times))


def test_example_2_12():
    instance = orcp.vertex_cover_to_makespan(nx.Graph([(1, 3), (2, 3), (2, 4), (3, 4)]), 2)
    assert (instance.machines, len(instance.jobs), value(instance)) == (6, 14, 3)


@pytest.mark.parametrize("machines", range(1, 7))
def test_list_scheduling_is_tight(machines):
    report = orcp.certify(orcp.generate("tight-list", machines), "list-scheduling").algorithms[0]
    assert report.ratio_low == report.guarantee == 2 - Fraction(1, machines)
    assert (report.verdict, report.basis) == ("holds", "certificate")


def smallest_hitting_set(sets):
    universe = set().union(*sets)
    subsets = (set(chosen) for size in range(len(universe) + 1) for chosen in combinations(universe, size))
    return next(len(chosen) for chosen in subsets if all(chosen & set(group) for group in sets))


def test_the_reductions_answer_their_questions():
    answers = set()
    for seed in range(15):
        random = Random(seed)
        graph = nx.gnm_random_graph(5, 6, seed)
        has_cover = smallest_hitting_set(list(graph.edges)) <= 2 + seed % 2
        assert (value(orcp.vertex_cover_to_makespan(graph, 2 + seed % 2)) <= 3) == has_cover
        sets = [random.sample(range(6), random.randint(1, 3)) for _ in range(5)]
        assert value(orcp.hitting_set_to_and_or(sets)) == smallest_hitting_set(sets)
        triples = [(0, 1, 2), (2, 3, 4), (0, 4, 5), *(random.sample(range(6), 3) for _ in range(3))]
        is_exact = any(len({*one, *other}) == 6 for one, other in combinations(triples, 2))
        assert (value(orcp.exact_cover_to_or_scheduling(triples)) == (6 * 7 + 3 * 2 * 3) // 2) == is_exact
        answers |= {("cover", has_cover), ("exact", is_exact)}
    assert len(answers) == 4


PREEMPTIVE = {"machines": 2, "objective": "makespan", "preemption": "any"}
REPAIRED_ALGORITHMS = [
    ("laminar-lp", cover([{1}, {1, 2}], [1, 2]), 3),  # time advances once for each element
    ("laminar-lp", cover([{1, 2}]), 1),  # elements that no set needs are appended
    ("preemptive-makespan", jobs([1, 2, 1], after_any={2: [1, 0]}, **PREEMPTIVE), 2),
    ("preemptive-makespan", jobs([1, 0, 0, 1], after_any={1: [0, 2], 2: [1], 3: [2]}, **PREEMPTIVE), 2),
    ("preemptive-makespan", jobs([1, 0], releases=[0, 5], **PREEMPTIVE), 5),
    ("preemptive-makespan", jobs([1, 1, 1], **PREEMPTIVE), Fraction(3, 2)),
    ("preemptive-makespan", jobs([1, 1, 1], **PREEMPTIVE | {"preemption": "integer"}), 2),
    ("list-scheduling", jobs([1], releases=[2], machines=2, objective="makespan"), 3),
    ("alpha-point-time", jobs([1], releases=[1]), 2),  # the horizon includes the releases
    ("alpha-point-time", jobs([1, 1], releases=[0, 10**9]), 10**9 + 2),
    ("alpha-point-time", jobs([1, 0], [0, 1]), 0),
    ("alpha-point-time", jobs([1, 1, 1], [0, 0, 1]), 1),  # weights on A count
    ("alpha-point-interval", jobs([3]), 3),
    ("density-greedy", jobs([2, 0, 0], [0, 0, 1], after_any={2: [0, 1]}), 0),
    ("density-greedy", jobs([4, 0, 1], [0, 3, 2], after_any={2: [0, 1]}), 2),
]


@pytest.mark.parametrize(("algorithm", "instance", "best"), REPAIRED_ALGORITHMS)
def test_where_a_printed_algorithm_fails(algorithm, instance, best):
    assert value(instance, algorithm) == value(instance) == best


REPAIRED_PROGRAMS = [
    ("time-indexed", jobs([2, 3], [0, 1]), 3),
    ("time-indexed", jobs([2, 1], after_all={1: [0]}), 5),
    ("time-indexed", jobs([1, 2], [0, 1], after_all={1: [0]}), 3),
    ("interval-indexed", jobs([3]), 3),
    ("interval-indexed", jobs([1], releases=[2]), 3),
    ("interval-indexed", jobs([3, 2], [1, 0]), 3),
    ("all-but-one", cover([{1}, {1, 2}]), 2),
]


@pytest.mark.parametrize(("name", "instance", "best"), REPAIRED_PROGRAMS)
def test_where_a_printed_lp_is_no_relaxation(name, instance, best):
    bounds = orcp.bound(instance, name)
    assert bounds.values[name] == bounds.result.objective == best


def test_the_shop_lp_knows_the_release_of_an_empty_operation():
    instance = ShopInstance([ShopJob("a", [1, 0], releases=[0, 10]), ShopJob("b", [1, 1])], preemption="any")
    assert value(instance, "shop-lp") == 11 <= 2 * orcp.bound(instance).values["shop"]

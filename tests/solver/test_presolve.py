"""Each presolve rule keeps the optimum, as the oracle finds it on the reduced problem."""

from collections import Counter
from itertools import permutations

import pytest

from orcp import CoverInstance, CoverSet, Element, Job, SchedulingInstance, check, generate, solve
from orcp.forms.case import Case
from orcp.forms.cover import CoverForm
from orcp.forms.shop_dominance import with_dominance
from orcp.problems.clock import Clock
from orcp.solver.presolve import presolve
from orcp.solver.presolve.covers import reduce_cover
from orcp.solver.presolve.jobs import reduce_network
from tests.oracle import optimum
from tests.samples import feasible


def as_instance(form):
    if isinstance(form, CoverForm):
        elements = [Element(*entry) for entry in zip(range(form.size), form.cost, form.after_all)]
        return CoverInstance(
            elements, [CoverSet(n, *entry) for n, entry in enumerate(zip(form.members, form.need, form.weight))]
        )
    columns = (form.duration, form.weight, form.release, form.after_all, form.after_any, [max(1, k) for k in form.need])
    return SchedulingInstance([Job(number, *entry) for number, entry in enumerate(zip(*columns))])


@pytest.mark.parametrize(
    "kind", ["mssc", "pipelined", "gmssc", "any-cover", "cover-as-jobs", "or", "and", "k-of-n", "releases"]
)
def test_the_parts_add_up_to_the_optimum_and_restore_a_solution(kind):
    for instance, best in feasible(kind, 60):
        case = Case(instance)
        reduction = presolve(case, Clock())
        parts = [as_instance(part) for part in reduction.parts]
        assert case.in_units(reduction.offset + sum(map(optimum, parts))) == best, instance
        plans = [Case(part).plan_of(solve(part, engine="search").solution) for part in parts]
        judged = check(instance, case.solution(reduction.restore(plans)))
        assert judged.ok
        assert judged.objective == best


def test_the_samples_set_off_every_rule():
    used = Counter()
    for kind in ("mssc", "gmssc"):
        for cover in (Case(instance).cover for instance, _ in feasible(kind, 60)):
            for part in reduce_cover(cover, Clock()).parts:
                used.update(merged=len(part.members) < sum(map(bool, cover.weight)), aside=part.size < cover.size)
                used.update(held_back=part.has_precedence)
    for kind in ("and", "or", "releases"):
        for network in (Case(instance).network for instance, _ in feasible(kind, 60)):
            parts = reduce_network(network, Clock()).parts
            used.update({"split": len(parts) > 1, f"arcs in {kind}": parts[0].arc_count > network.arc_count})
    assert all(used[rule] for rule in ("merged", "aside", "held_back", "split", "arcs in or", "arcs in releases"))


def test_or_precedence_is_never_decomposed():
    for instance, _ in feasible("or", 60):
        network = Case(instance).network
        assert not any(network.need) or len(reduce_network(network, Clock()).parts) == 1


@pytest.mark.parametrize("kind", ["shop", "shop-equal-weights", "shop-preemptive", "shop-unit"])
def test_some_optimal_order_keeps_every_dominance_pair(kind):
    pairs = 0
    for instance, best in feasible(kind, 40):
        case = Case(instance)
        if case.shop.size <= 6:
            shop = with_dominance(case.shop)
            orders = (
                o for o in permutations(range(shop.size)) if all(o.index(a) < o.index(b) for a, b in shop.precedes)
            )
            assert case.in_units(min(map(shop.value, orders))) == best
            pairs += len(shop.precedes)
    assert pairs


@pytest.mark.parametrize(("size", "stays_a_cover"), [(10, False), (40, True)])
def test_a_dense_latency_cover_is_kept_for_the_compiled_engine(size, stays_a_cover):
    parts = presolve(Case(generate("latency", size)), Clock()).parts
    assert {isinstance(part, CoverForm) for part in parts} == {stays_a_cover}

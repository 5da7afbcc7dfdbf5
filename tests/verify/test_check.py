"""The judge rejects each kind of broken solution and each false claim."""

import pytest

import orcp
from orcp import CoverInstance, CoverSet, Element, Job, SchedulingInstance, ShopInstance, ShopJob

JOBS = SchedulingInstance(
    [Job("a", 2), Job("b", 2, release=1), Job("c", 1, after_all=["a"]), Job("z", 0, after_any=["a", "b", "c"], need=2)],
    2,
)
GOOD = {"a": (0, 0, 2), "b": (1, 1, 3), "c": (0, 2, 3), "z": (None, 3, 3)}
COVER = CoverInstance([Element("x"), Element("y", 2, ["x"])], [CoverSet("s", ["x", "y"], 2)])


def pieces(*extra, base=GOOD, **changes):
    rows = [(job, *piece) for job, piece in (base | changes).items() if piece] + list(extra)
    return {"pieces": [dict(zip(("job", "machine", "start", "end"), row)) for row in rows]}


def faults(instance, claim):
    return " / ".join(orcp.check(instance, claim).violations)


def test_a_good_solution_gets_its_value():
    assert (faults(JOBS, pieces()), orcp.check(JOBS, pieces()).objective) == ("", 11)
    assert orcp.check(COVER, {"order": ["x", "y"]}).objective == 3


@pytest.mark.parametrize(
    ("solution", "words"),
    [
        (pieces(c=None), "not scheduled"),
        (pieces(("q", 1, 5, 6)), "unknown job"),
        (pieces(c=(0, 2, 4)), "its duration is 1"),
        (pieces(c=(0, 3, 2)), "before its start"),
        (pieces(b=(1, 0, 2)), "before its release"),
        (pieces(a=(0, -1, 1)), "before its release"),
        (pieces(c=(1, 2, 3)), "overlap on machine 1"),
        (pieces(c=(2, 2, 3)), "machines are 0 to 1"),
        (pieces(c=(None, 2, 3)), "on no machine"),
        (pieces(c=(1, 0, 1)), "before its predecessor"),
        (pieces(z=(None, 2, 2)), "it needs 2"),
        (pieces(("b", 1, 4, 5), b=(1, 1, 2), z=(None, 5, 5)), "preemption is not allowed"),
        (pieces(("z", None, 4, 4)), "length 0 beside others"),
        ({"order": ["a", "b", "c", "z"]}, "not an order"),
    ],
)
def test_broken_schedules(solution, words):
    assert words in faults(JOBS, solution)


@pytest.mark.parametrize(
    ("order", "words"),
    [("x", "missing"), ("xyx", "more than once"), ("xyq", "unknown element"), ("yx", "must come after")],
)
def test_broken_orders(order, words):
    assert words in faults(COVER, {"order": list(order)})


def test_zero_length_jobs_cannot_justify_each_other():
    instance = SchedulingInstance([Job("a", 1), Job("u", 0, after_any=["a", "v"]), Job("v", 0, after_any=["u"])])
    assert "circle" in faults(instance, pieces(base={"a": (0, 0, 1), "u": (None, 0, 0), "v": (None, 0, 0)}))
    assert not faults(instance, pieces(base={"a": (0, 0, 1), "u": (None, 1, 1), "v": (None, 1, 1)}))


def test_preemption_has_its_rules():
    def instance(preemption):
        return SchedulingInstance([Job("a", 2)], 2, "makespan", preemption)

    halves = pieces(("a", 0, 0, "1/2"), ("a", 1, "1/2", 2), base={})
    assert not faults(instance("any"), halves)
    assert "between whole times" in faults(instance("integer"), halves)
    assert "runs twice" in faults(instance("any"), pieces(("a", 0, 0, 1), ("a", 1, 0, 1), base={}))


def test_shops():
    shop = ShopInstance([ShopJob("a", [2, 0], releases=[0, 7]), ShopJob("b", [1, 1], release=1)])
    good = [("a", 0, 0, 2), ("b", 0, 2, 3), ("b", 1, 1, 2)]
    assert orcp.check(shop, pieces(*good, base={})).objective == 7 + 3
    assert "its duration is 1" in faults(shop, pieces(*good[:2], base={}))
    assert "before its release" in faults(shop, pieces(*good[:2], ("b", 1, 0, 1), base={}))
    assert "overlap" in faults(shop, pieces(good[0], ("b", 0, 1, 2), good[2], base={}))


@pytest.mark.parametrize(
    ("claims", "words"),
    [
        ({"objective": 10}, "stated objective is 10"),
        ({"lower_bound": 12}, "exceeds"),
        ({"status": "optimal", "lower_bound": 10}, "below the objective"),
        ({"status": "optimal"}, "no lower bound"),
        ({"lower_bound": 11, "proof": "certificate"}, "there is none"),
        ({"status": "infeasible"}, "everything in it can start"),
    ],
)
def test_false_claims(claims, words):
    assert words in faults(JOBS, {"solution": pieces(), **claims})


def test_every_violation_is_listed():
    assert len(orcp.check(JOBS, pieces(b=(1, 0, 2), c=(0, 2, 4))).violations) == 2

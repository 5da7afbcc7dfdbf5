"""Random instances of every combination of the features that orcp accepts. A shape's name lists its features."""

from collections.abc import Callable
from fractions import Fraction
from itertools import product
from random import Random
from typing import Any

from orcp import CoverInstance, CoverSet, Element, Job, SchedulingInstance, ShopInstance, ShopJob
from orcp.problems.instances import Instance
from orcp.problems.numbers import Number

# How a time is drawn. "odd" has fractions, and one time in six is 0.
_TIMES: dict[str, Callable[[Random], Number]] = {
    "short": lambda random: random.randint(1, 10),
    "long": lambda random: random.randint(1, 100_000),
    "odd": lambda random: Fraction(random.randint(1, 400), random.choice([3, 4, 10])) * bool(random.randrange(6)),
}


def _waiting(kind: str, job: int, size: int, random: Random) -> dict[str, Any]:
    """The first quarter of the jobs waits for nothing, and every other can be reached from there."""
    if kind == "free" or job < max(4, size // 4):
        return {}
    a, b, c, d = map(str, random.sample(range(job), 4))
    anywhere = str(random.choice([other for other in range(size) if other != job and str(other) != a]))
    choices: dict[str, list[dict[str, Any]]] = {
        "and": [{"after_all": [a]}, {"after_all": [a, b]}],
        "or": [{"after_any": [a]}, {"after_any": [a, b]}, {"after_any": [a, b, c]}],
        "needs": [{"after_any": [a, b, c], "need": 2}, {"after_any": [a, b, c, d], "need": 3}, {"after_any": [a, b]}],
        "cycles": [{"after_any": [a, anywhere]}],
        "formulas": [
            {"after": {"any": [{"all": [a, b]}, {"all": [c, d]}]}},
            {"after": {"all": [{"any": [a, b]}, {"any": [c, d]}]}},
            {"after": {"any": [a, b, {"all": [c, d]}], "need": 2}},
        ],
    }
    return random.choice(choices[kind])


def _release(dates: str, times: str, jobs_a_machine: float, random: Random) -> Number:
    """Within about half of the time that the work takes."""
    return 0 if dates == "undated" else _TIMES[times](random) * random.randint(0, int(jobs_a_machine))


def _scheduling(size: int, random: Random, goal: str, machines: str, waits: str, dates: str, times: str) -> Instance:
    count = int(machines[1:])
    jobs = [
        Job(
            str(job),
            _TIMES[times](random),
            random.randint(0, 10),
            _release(dates, times, size / count, random),
            **_waiting(waits, job, size, random),
        )
        for job in range(size)
    ]
    objective = "weighted_completion" if goal == "sum" else "makespan"
    return SchedulingInstance(jobs, count, objective, "any" if goal == "preemptive" else "none")


def _cover(size: int, random: Random, _: str, needs: str, costs: str, waits: str, density: str) -> Instance:
    elements = [
        Element(
            element,
            1 if costs == "unit" else _TIMES[costs](random),
            [random.randrange(element)] if waits == "and" and element and random.randrange(3) == 0 else [],
        )
        for element in range(size)
    ]
    groups = [
        random.sample(range(size), random.randint(2, 4 if density == "sparse" else size // 2)) for _ in range(2 * size)
    ]
    sets = [
        CoverSet(number, group, random.randint(1, len(group)) if needs == "needs" else 1, random.randint(1, 20))
        for number, group in enumerate(groups)
    ]
    return CoverInstance(elements, sets)


def _shop(size: int, random: Random, _: str, machines: str, dates: str, times: str) -> Instance:
    count = range(int(machines[1:]))
    jobs = [
        ShopJob(
            job,
            [_TIMES[times](random) for _ in count],
            random.randint(1, 10),
            [_release(dates, times, size / 2, random) for _ in count],
        )
        for job in range(size)
    ]
    return ShopInstance(jobs, len(count), "any" if dates == "preemptive" else "none")


_DATES = "undated", "dated"
_WAITS = "free", "and", "or", "needs", "cycles", "formulas"
_FEATURES: list[tuple[Callable[..., Instance], list[Any]]] = [
    (_scheduling, [("sum", "makespan"), ("m1", "m3", "m8"), _WAITS, _DATES, _TIMES]),
    (_scheduling, [["preemptive"], ["m3"], ("or", "cycles"), _DATES, ("long", "odd")]),
    (_cover, [["cover"], ("one", "needs"), ("unit", "long", "odd"), ("free", "and"), ("sparse", "dense")]),
    (_shop, [["shop"], ("m3", "m8"), (*_DATES, "preemptive"), _TIMES]),
]
SHAPES = {"-".join(words): make for make, features in _FEATURES for words in product(*features)}


def generate(shape: str, size: int, seed: int) -> Instance:
    """`size` must be at least 5."""
    return SHAPES[shape](size, Random(f"{shape} {size} {seed}"), *shape.split("-"))

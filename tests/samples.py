"""Seeded, awkward instances: zeros, ties, cycles, twins and every option."""

import os
from dataclasses import replace
from functools import cache, partial
from random import Random

import pytest

from orcp import CoverInstance, CoverSet, Element, Job, SchedulingInstance, ShopInstance, ShopJob
from tests.oracle import optimum

DEPTH = int(os.environ.get("ORCP_TEST_DEPTH", 1))  # multiplies the number of instances


def _number(random, top):
    return random.choice([0, 1, 1, *range(1, top + 1)])


def scheduling(random, most=6, arcs="any all need", releases=False, machines=(1,), top=5, **settings):
    size, density = random.randint(1, most), random.choice([0.15, 0.3, 0.5])
    jobs = []
    for job in range(size):
        pool = range(size if random.random() < 0.3 else job)
        options = [other for other in pool if random.random() < density] if "any" in arcs else []
        pool = range(size if random.random() < 0.02 else job)
        required = [other for other in pool if random.random() < density / 2] if "all" in arcs else []
        need = random.randint(1, len(options)) if options and "need" in arcs and random.random() < 0.4 else 1
        release = _number(random, top + 2) * releases
        jobs.append(Job(job, _number(random, top), _number(random, 5), release, required, options, need))
    random.shuffle(jobs)
    return SchedulingInstance(jobs, random.choice(machines), **settings)


def formula(random, ids, depth=3):
    """In its JSON form."""
    if not depth or random.random() < 0.15:
        return random.choice(ids)
    if len(ids) > 2 and random.random() < 0.25:
        first, second, *rest = random.sample(ids, len(ids))
        return {"any": [first, second, formula(random, rest, depth - 1)], "need": 2}
    return {random.choice(["all", "any"]): [formula(random, ids, random.randrange(depth)) for _ in range(3)]}


def with_formulas(random, **settings):
    instance = scheduling(random, arcs=random.choice(["", "any all need"]), **settings)
    ids = sorted(job.id for job in instance.jobs)
    jobs = []
    for job in instance.jobs:
        pool = ids if random.random() < 0.15 else ids[: ids.index(job.id)]
        jobs.append(replace(job, after=formula(random, pool)) if len(pool) > 1 else job)
    return replace(instance, jobs=jobs)


def cover(random, most=7, costs=False, needs=False, precedence=False):
    size = random.randint(1, most)
    elements = [
        Element(
            e, _number(random, 5) if costs else 1, [o for o in range(e) if precedence and random.random() < 1.2 / size]
        )
        for e in range(size)
    ]
    sets = []
    for number in range(random.randint(0, 2 * size)):
        members = random.sample(range(size), random.randint(1, min(size, 4)))
        sets.append(CoverSet(number, members, random.randint(1, len(members)) if needs else 1, _number(random, 4)))
    random.shuffle(elements)
    return CoverInstance(elements, sets)


def shop(random, most=4, dates=0, top=6, weights=True, preemption="none"):
    machines = random.randint(1, 3)
    jobs = [
        ShopJob(
            job,
            [_number(random, top) for _ in range(machines)],
            _number(random, 4) if weights else 1,
            ([_number(random, top + 3) for _ in range(dates)] * machines or [0] * machines)[:machines],
        )
        for job in range(random.randint(1, most))
    ]
    return ShopInstance(jobs, machines, preemption)


def as_jobs(instance):
    """A cover, written as a scheduling instance."""
    elements = [Job(e.id, e.cost, 0, after_all=e.after_all) for e in instance.elements]
    sets = [Job(f"set {s.id}", 0, s.weight, after_any=s.elements, need=s.need) for s in instance.sets]
    return SchedulingInstance(elements + sets)


def scaled(instance, time, weight):
    if isinstance(instance, CoverInstance):
        elements = [replace(element, cost=element.cost * time) for element in instance.elements]
        return CoverInstance(elements, [replace(group, weight=group.weight * weight) for group in instance.sets])
    if isinstance(instance, ShopInstance):
        jobs = [
            ShopJob(j.id, [p * time for p in j.durations], j.weight * weight, [r * time for r in j.releases])
            for j in instance.jobs
        ]
    else:
        jobs = [
            replace(j, duration=j.duration * time, release=j.release * time, weight=j.weight * weight)
            for j in instance.jobs
        ]
    return replace(instance, jobs=jobs)


makespan = partial(scheduling, objective="makespan", machines=(1, 2, 2, 3))
KINDS = {
    "or": partial(scheduling, most=9, arcs="any"),
    "and": partial(scheduling, most=9, arcs="all"),
    "k-of-n": partial(scheduling, most=9),
    "releases": partial(scheduling, releases=True),
    "parallel": partial(scheduling, releases=True, machines=(2, 3)),
    "formulas": partial(with_formulas, most=8),
    "formulas-parallel": partial(with_formulas, releases=True, machines=(1, 2)),
    "formulas-makespan": partial(with_formulas, releases=True, machines=(2, 3), objective="makespan"),
    "makespan": partial(makespan, releases=True),
    "makespan-or": partial(makespan, arcs="any", releases=True),
    "makespan-and-or": partial(makespan, arcs="any all"),
    "makespan-free": partial(makespan, arcs=""),
    "makespan-release": partial(makespan, arcs="", releases=True),
    "unit-jobs": partial(makespan, arcs="any", releases=True, top=1),
    "preemptive": partial(makespan, most=4, arcs="any", releases=True, top=3, preemption="any"),
    "preemptive-integer": partial(makespan, arcs="any", releases=True, top=4, preemption="integer"),
    "mssc": partial(cover, most=9),
    "pipelined": partial(cover, most=9, costs=True),
    "gmssc": partial(cover, most=9, needs=True),
    "unit-precedence": partial(cover, most=8, needs=True, precedence=True),
    "any-cover": partial(cover, most=8, costs=True, needs=True, precedence=True),
    "cover-as-jobs": lambda random: as_jobs(cover(random, 4, costs=True, needs=True, precedence=True)),
    "shop": partial(shop, most=8),
    "shop-equal-weights": partial(shop, most=8, weights=False),
    "shop-preemptive": partial(shop, dates=3, preemption="any"),
    "shop-release": partial(shop, most=5, dates=3, top=9),
    "shop-job-release": partial(shop, dates=1),
    "shop-unit": partial(shop, dates=3, top=1),
}
every_kind = pytest.mark.parametrize("kind", KINDS)


@cache
def _sample(kind, seed):
    instance = KINDS[kind](Random(f"{kind} {seed}"))
    return instance, optimum(instance)


def samples(kind, count):
    """Pairs of an instance and its optimum, which is None if it is infeasible."""
    return [_sample(kind, seed) for seed in range(count * DEPTH)]


def feasible(kind, count):
    return [(instance, best) for instance, best in samples(kind, count) if best is not None]

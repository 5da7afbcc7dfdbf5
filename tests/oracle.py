"""Optima by enumeration. Nothing here is shared with the product but the instance classes."""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product

from orcp import CoverInstance, ShopInstance


def optimum(instance):
    """None for an infeasible instance."""
    if isinstance(instance, CoverInstance):
        return _cover(instance)
    if isinstance(instance, ShopInstance):
        if not any(any(job.releases) for job in instance.jobs) and len(instance.jobs) > 4:
            return _shop_by_subsets(instance)
        return _shop(instance)
    if instance.preemption != "none":
        return _preemptive(instance)
    if instance.machines == 1 and instance.objective != "makespan" and not any(j.release for j in instance.jobs):
        return _sequence(instance)
    return _schedule(instance)


def _can_start(job, done):
    enough = not job.after_any or sum(other in done for other in job.after_any) >= job.need
    return enough and all(other in done for other in job.after_all) and _met(job.after, dict.fromkeys(done, 0)) == 0


def _met(formula, end):
    """When a formula comes true, given the ends so far."""
    if formula is None:
        return 0
    if isinstance(formula, str):
        return end.get(formula, math.inf)
    return sorted(_met(part, end) for part in formula.parts)[formula.need - 1]


def _least(values):
    return min((value for value in values if value is not None), default=None)


def _by_subsets(items, can_start, price):
    @cache
    def rest(done):
        if len(done) == len(items):
            return 0
        steps = ((item, rest(done | {item.id})) for item in items if item.id not in done and can_start(item, done))
        return _least(price(item, done) + later for item, later in steps if later is not None)

    return rest(frozenset())


def _cover(instance):
    @cache
    def uncovered(done):
        return sum(s.weight for s in instance.sets if len(done.intersection(s.elements)) < s.need)

    return _by_subsets(
        instance.elements, lambda e, done: done >= set(e.after_all), lambda e, done: e.cost * uncovered(done)
    )


def _sequence(instance):
    jobs = instance.jobs
    return _by_subsets(
        jobs, _can_start, lambda job, done: job.duration * sum(j.weight for j in jobs if j.id not in done)
    )


def _shop_by_subsets(instance):
    def price(job, done):
        rows = [other.durations for other in instance.jobs if other.id in done or other is job]
        return job.weight * max(map(sum, zip(*rows)))

    return _by_subsets(instance.jobs, lambda job, done: True, price)


def _schedule(instance):
    """Every order of starts, each job on the machine that is free first."""

    def extend(end, free):
        if len(end) == len(instance.jobs):
            if instance.objective == "makespan":
                return max(end.values(), default=0)
            return sum(job.weight * end[job.id] for job in instance.jobs)
        return _least(place(job, end, free) for job in instance.jobs if job.id not in end and _can_start(job, end))

    def place(job, end, free):
        options = sorted(end[other] for other in job.after_any if other in end)[: job.need]
        start = max([job.release, _met(job.after, end), *options, *(end[other] for other in job.after_all)])
        if job.duration:
            start = max(start, free[0])
            free = sorted([*free[1:], start + job.duration])
        return extend({**end, job.id: start + job.duration}, free)

    return extend({}, [0] * instance.machines)


def _preemptive(instance):
    """Every choice of jobs in every time step. For preemption at any instant the steps are 1/m long."""
    jobs, steps = instance.jobs, instance.machines if instance.preemption == "any" else 1
    states = {(tuple(job.duration * steps for job in jobs), frozenset())}
    for now in range(steps * (max((j.release for j in jobs), default=0) + sum(j.duration for j in jobs)) + 1):
        following = set()
        for left, done in states:
            while True:
                ready = [
                    n
                    for n, j in enumerate(jobs)
                    if j.id not in done and j.release * steps <= now and _can_start(j, done)
                ]
                if not (instant := {jobs[n].id for n in ready if not left[n]}):
                    break
                done |= instant
            if len(done) == len(jobs):
                return Fraction(now, steps)
            for running in combinations(ready, min(len(ready), instance.machines)):
                following.add((tuple(work - (n in running) for n, work in enumerate(left)), done))
        states = following
    return None


def _shop(instance):
    """Every combination of one order for each machine."""
    jobs = instance.jobs

    def ends(machine, order):
        end, now, busy = [job.releases[machine] for job in jobs], 0, set()
        for number in order:
            duration, release = jobs[number].durations[machine], jobs[number].releases[machine]
            if duration and instance.preemption == "none":
                end[number] = now = max(now, release) + duration
            elif duration:
                slots = [t for t in range(release, release + duration + len(busy)) if t not in busy][:duration]
                busy.update(slots)
                end[number] = slots[-1] + 1
        return tuple(end)

    def undominated(vectors):
        return [v for v in vectors if not any(u != v and all(a <= b for a, b in zip(u, v)) for u in vectors)]

    choices = [
        undominated({ends(i, order) for order in permutations(range(len(jobs)))}) for i in range(instance.machines)
    ]
    return min(sum(job.weight * max(times) for job, *times in zip(jobs, *rows)) for rows in product(*choices))

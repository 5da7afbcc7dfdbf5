"""CP-SAT's proofs stay true on numbers up to the largest that it is given."""

from contextlib import suppress
from dataclasses import replace
from itertools import permutations, product
from random import Random

import pytest

from heuristics.local_search.warm_start import first_plan
from orcp import CoverInstance, Job, SchedulingInstance, ShopInstance, ShopJob
from orcp.forms.case import Case
from orcp.forms.incumbent import Incumbent
from orcp.models.catalogue import _LARGEST_NUMBER, _MOST_TERMS, choose
from orcp.models.cpsat import run_cpsat
from orcp.problems.clock import Clock, GaveUp
from tests.models.test_models import every_model_kind, models
from tests.oracle import optimum
from tests.samples import feasible


def enlarged(instance, random, time, weight):
    """Noise keeps a common divisor from shrinking the numbers again. Slight noise leaves near ties."""
    slight = random.random() < 0.5

    def grown(number, factor):
        return number and number * factor + random.randrange(min(4, factor) if slight else factor)

    if isinstance(instance, CoverInstance):
        elements = [replace(element, cost=grown(element.cost, time)) for element in instance.elements]
        return CoverInstance(elements, [replace(group, weight=grown(group.weight, weight)) for group in instance.sets])
    if isinstance(instance, ShopInstance):
        jobs = [
            ShopJob(
                j.id, [grown(p, time) for p in j.durations], grown(j.weight, weight), [r * time for r in j.releases]
            )
            for j in instance.jobs
        ]
    else:
        jobs = [
            replace(j, duration=grown(j.duration, time), release=grown(j.release, time), weight=grown(j.weight, weight))
            for j in instance.jobs
        ]
    return replace(instance, jobs=jobs)


def near(ceiling, instance, random):
    """The instance with its times, its weights or both enlarged, until its values come close to `ceiling`."""
    factor, share = ceiling // max(1, Case(instance).form.ceiling), random.choice([0, 0.5, 1, 1, 1])
    while True:
        time = max(1, int(factor**share))
        large = enlarged(instance, random, time, max(1, factor // time))
        if Case(large).form.ceiling <= ceiling:
            return large
        factor = factor * 3 // 4


def by_enumeration(instance):
    if not isinstance(instance, ShopInstance) or instance.preemption == "none":
        return optimum(instance)
    jobs = instance.jobs

    def ends(machine, priorities):  # the oracle's own walks through every unit of time
        end, busy = [job.releases[machine] for job in jobs], []
        for number in priorities:
            if duration := jobs[number].durations[machine]:
                start = end[number]
                end[number] += duration
                for low, high in sorted(busy):
                    if low < end[number] and start < high:
                        end[number] += high - max(low, start)
                met = [(low, high) for low, high in busy if low < end[number] and start < high]
                busy = [span for span in busy if span not in met]
                busy.append((min([start, *(low for low, _ in met)]), end[number]))
        return tuple(end)

    choices = [{ends(m, order) for order in permutations(range(len(jobs)))} for m in range(instance.machines)]
    return min(sum(job.weight * max(times) for job, *times in zip(jobs, *rows)) for rows in product(*choices))


def bounds(instance, hints, seconds, workers=1):
    case, found = Case(instance), {}
    for formulation in models(case):
        if formulation.size() <= _MOST_TERMS:
            incumbent = Incumbent(formulation.form, first_plan(case.form))
            with suppress(GaveUp):
                run_cpsat(formulation, incumbent, Clock(seconds), workers, hints=hints)
            found[formulation.name] = case.in_units(incumbent.bound)
    return found


def shop(*jobs):
    return ShopInstance([ShopJob(number, *job) for number, job in enumerate(jobs)], len(jobs[0][0]))


# With its default parameters, CP-SAT 9.15 proves a false bound on each.
TRAPS = {
    "inclusion presolve": shop(
        ([10779525762, 10779525762],),
        ([10779525762, 32338577288],),
        ([0, 53897628810],),
        ([32338577287, 53897628812],),
        ([64677154573, 10779525765],),
        ([64677154573, 10779525762],),
    ),
    "other presolve": SchedulingInstance(
        [
            Job("a", 2 * 10**10, 3),
            Job("b", 5 * 10**10, 3),
            Job("c", 10**10 + 3, 1, after_all=["d", "a"]),
            Job("d", 10**10, 5, after_any=["e", "f", "a", "b"]),
            Job("e", 0, 0, after_all=["b", "a"]),
            Job("f", 0, 0, after_all=["a", "b"]),
        ]
    ),
    "cuts in a shop": shop(
        ([0, 28633116, 143165577], 1, [114532460, 171798690, 257698035]),
        ([171798692, 257698038, 114532460], 1, [85899345, 229064920, 28633115]),
        ([28633117, 171798693, 85899347], 1, [114532460, 200431805, 28633115]),
        ([57266231, 28633118, 257698036], 2, [57266230, 28633115, 257698035]),
    ),
    "cuts on one machine": SchedulingInstance(
        [Job(3, 93353161), Job(1, 106117213, after_all=[0]), Job(2, 289862702, 2), Job(0, 191223273, 2)]
    ),
}


@pytest.mark.parametrize("trap", TRAPS)
@pytest.mark.parametrize("hints", [False, True])
def test_every_model_proves_the_optimum_where_cp_sat_is_known_to_err(trap, hints):
    assert set(bounds(TRAPS[trap], hints, 60).values()) == {optimum(TRAPS[trap])}


@every_model_kind
@pytest.mark.parametrize("ceiling", [2**32, 2**36, 2**42, _LARGEST_NUMBER])
def test_no_model_proves_more_than_the_optimum(kind, ceiling):
    for seed, (small, _) in enumerate(feasible(kind, 4)):
        instance = near(ceiling, small, Random(f"{kind} {ceiling} {seed}"))
        found = bounds(instance, seed % 2 == 0, 2)  # a few proofs creep up in steps of one, and are cut short
        assert max(found.values()) <= by_enumeration(instance), (found, instance)


@pytest.mark.parametrize("workers", [2, 8])
def test_several_workers_neither_crash_nor_prove_too_much(workers):
    for seed, (small, _) in enumerate(feasible("parallel", 8)):
        instance = near(_LARGEST_NUMBER, small, Random(seed))
        assert max(bounds(instance, False, 2, workers).values()) <= optimum(instance)


def test_the_enumeration_of_preemptive_shops_agrees_with_the_oracle():
    for instance, best in feasible("shop-preemptive", 20):
        assert by_enumeration(instance) == best


def test_numbers_beyond_the_guard_are_kept_from_cp_sat():
    instance = ShopInstance([ShopJob("a", [_LARGEST_NUMBER + 1]), ShopJob("b", [2])], 1)
    with pytest.raises(GaveUp, match="too large for CP-SAT"):
        choose(Case(instance).form)

"""The families on which a guarantee or a relaxation is at its worst. Numbers are those of Happach (2020)."""

import math
from fractions import Fraction
from itertools import combinations

from orcp.families.reductions import hitting_set_to_and_or
from orcp.problems import limits
from orcp.problems.cover import CoverInstance, CoverSet, Element
from orcp.problems.errors import InputError
from orcp.problems.scheduling import Job, SchedulingInstance
from orcp.problems.shop import ShopInstance, ShopJob


def list_scheduling(machines: int) -> SchedulingInstance:
    """Listed in this order the jobs take 2m - 1, and at best m (section 2.2.1)."""
    durations = [machines - 1] * (machines - 1) + [1] * (machines - 1) + [machines]
    return SchedulingInstance([Job(number, length) for number, length in enumerate(durations, 1)], machines, "makespan")


def all_but_one_gap(size: int) -> CoverInstance:
    """Lemma 4.11: the gap of LP (4.27) tends to 4."""
    if size < 3:
        raise InputError("this family begins at size 3")
    limits.check_count(size * size, "memberships", limits.OPERATIONS)
    names = [f"a{number}" for number in range(1, size + 1)]
    sets = [CoverSet(f"b{name[1:]}", [other for other in names if other != name], size - 2) for name in names]
    return CoverInstance(map(Element, names), sets)


def linear_ordering_gap(copies: int) -> SchedulingInstance:
    """Lemma 4.12: LP (4.31) has the value l, and the optimum is l (l + 1) / 2."""
    return SchedulingInstance(
        job
        for q in range(1, copies + 1)
        for job in (Job(f"i{q}", 1, 0), Job(f"k{q}", 1, 0), Job(f"j{q}", 0, after_any=[f"i{q}", f"k{q}"]))
    )


def minimal_chain_gap(pairs: int) -> SchedulingInstance:
    """Lemma 4.24: LP (4.50) has a value of at most l, and the optimum is l^2 / 2."""
    jobs = [Job("a", Fraction(pairs, 2), 0)]
    for q in range(1, pairs + 1):
        jobs += [Job(f"i{q}", 1, 0), Job(f"j{q}", 0, after_any=["a", f"i{q}"])]
    return SchedulingInstance(jobs)


def greedy(columns: int) -> CoverInstance:
    """The greedy takes every decoy, where the columns alone would do. The ratio tends to 4, logarithmically.

    Column i has the weight 1 / (i (i + 1)). Each decoy shares with the tallest columns as much weight as the
    tallest has left, which cuts them down to one level.
    """
    limits.check_count(4 * columns**2, "memberships", limits.OPERATIONS)
    height = [1000 * columns * (columns + 1) // (i * (i + 1)) for i in range(1, columns + 1)]
    decoys, sets = [f"d{number}" for number in range(1, 2 * columns - 2)], []
    for decoy in decoys:
        count, kept = 1, 0  # the columns that are cut, and the weight that they keep
        while count < columns and kept < count * height[count]:
            count, kept = count + 1, kept + height[count]
        for i in range(count):
            level = (kept + count - 1 - i) // count
            if level < height[i]:
                sets.append(CoverSet(f"{decoy}c{i + 1}", [decoy, f"c{i + 1}"], weight=height[i] - level))
            height[i] = level
    names = [f"c{i}" for i in range(1, columns + 1)]
    sets += [CoverSet(f"only-{name}", [name], weight=rest) for name, rest in zip(names, height) if rest]
    return CoverInstance(map(Element, [*decoys, *names]), sets)


def primal_dual(size: int) -> ShopInstance:
    """Machine i spreads one common load over the jobs 1 to i. The ratio is 2n / (n + 1)."""
    if size > 100:
        raise InputError("this family ends at size 100, as its durations grow exponentially")
    load, falling = math.lcm(*range(1, size + 1)), range(size, 0, -1)
    return ShopInstance([ShopJob(f"j{j}", [load // i * (j <= i) for i in falling]) for j in falling])


def sidney(chains: int) -> SchedulingInstance:
    """Equal chains form one block, in which all long jobs are listed first. The ratio is nearly 2n / (n + 1)."""
    numbers = range(1, chains + 1)
    long = [Job(f"a{q}", 1000 * chains, 0) for q in numbers]
    return SchedulingInstance([*long, *(Job(f"b{q}", 1, after_all=[f"a{q}"]) for q in numbers)])


def time_indexed_gap(half: int) -> SchedulingInstance:
    """Hitting all pairs of 2l elements takes 2l - 1, and LP (4.14) pays (l + 1) / 2: towards 2 Delta = 4."""
    limits.check_count(4 * half**2, "memberships", limits.OPERATIONS)
    return hitting_set_to_and_or(combinations(range(1, 2 * half + 1), 2))

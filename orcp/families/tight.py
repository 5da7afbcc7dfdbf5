"""The families of Happach (2020) on which a guarantee or a relaxation is at its worst."""

from fractions import Fraction

from orcp.problems import limits
from orcp.problems.cover import CoverInstance, CoverSet, Element
from orcp.problems.errors import InputError
from orcp.problems.scheduling import Job, SchedulingInstance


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

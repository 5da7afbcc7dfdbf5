"""Random instances of the classes that Lawler's and Johannes's algorithms and the closure greedy are for."""

from dataclasses import replace
from random import Random

from orcp.families import random_covers as covers
from orcp.families import random_jobs
from orcp.problems.cover import CoverInstance
from orcp.problems.scheduling import Job, SchedulingInstance

_MOST_ARCS_IN_A_JOIN = 50


def series_parallel(size: int, random: Random) -> SchedulingInstance:
    """Random pairs of parts are joined until one is left."""
    before: list[list[int]] = [[] for _ in range(size)]
    parts = [([job], [job]) for job in range(size)]  # each part's first jobs and last jobs
    while len(parts) > 1:
        (heads, tails), (next_heads, next_tails) = (parts.pop(random.randrange(len(parts))) for _ in range(2))
        if random.random() < 0.5 and len(tails) * len(next_heads) <= _MOST_ARCS_IN_A_JOIN:
            for job in next_heads:
                before[job] = tails
            parts.append((heads, next_tails))
        else:
            parts.append((heads + next_heads, tails + next_tails))
    return SchedulingInstance(
        Job(f"j{job}", random.randint(1, 10), random.randint(1, 10), after_all=[f"j{other}" for other in earlier])
        for job, earlier in enumerate(before)
    )


def unit_jobs(size: int, random: Random) -> SchedulingInstance:
    drawn = random_jobs.parallel_sum(size, random)
    return replace(drawn, jobs=tuple(replace(job, duration=1, weight=1) for job in drawn.jobs))


def cover_with_equal_costs(size: int, random: Random) -> CoverInstance:
    drawn = covers.cover(size, random, covers.sparse, heaviest=10, pipelined=True)
    return replace(drawn, elements=tuple(replace(element, cost=1) for element in drawn.elements))

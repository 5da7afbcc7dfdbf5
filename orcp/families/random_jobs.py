"""Random scheduling instances and shops. A shape draws the precedence; the numbers are drawn on top of it."""

from collections.abc import Callable
from random import Random

from orcp.problems.scheduling import Job, SchedulingInstance
from orcp.problems.shop import ShopInstance, ShopJob

Arcs = list[tuple[list[int], list[int]]]  # for each job: after_all, after_any
Shape = Callable[[int, Random], Arcs]


def some(random: Random, count: int, least: int, most: int, first: int = 0) -> list[int]:
    """Between `least` and `most` of the numbers from `first` to below `count`, as far as there are that many."""
    return sorted(random.sample(range(first, count), min(count - first, random.randint(least, most))))


def independent(size: int, random: Random) -> Arcs:
    return [([], []) for _ in range(size)]


def or_graph(size: int, random: Random) -> Arcs:
    return [([], some(random, job, 1, 3) if 5 * job >= size else []) for job in range(size)]


def late_or_graph(size: int, random: Random) -> Arcs:
    return [([], some(random, job, 1, 3) if 2 * job >= size else []) for job in range(size)]


def and_graph(size: int, random: Random) -> Arcs:
    return [(some(random, job, 0, 3), []) for job in range(size)]


def and_or_graph(size: int, random: Random) -> Arcs:
    arcs: Arcs = []
    for job in range(size):
        options = some(random, job, 2, 3) if 5 * job >= size else []
        required = some(random, job, 1, 1) if options and random.random() < 0.7 else []
        arcs.append(([earlier for earlier in required if earlier not in options], options))
    return arcs


def bipartite(size: int, random: Random) -> Arcs:
    half = -(-size // 2)
    return [([], some(random, half, 1, 3) if job >= half else []) for job in range(size)]


def bipartite_and_or(size: int, random: Random) -> Arcs:
    half = -(-size // 2)
    return [
        (some(random, job, 0, 1, half if job >= half else 0), options)
        for job, (_, options) in enumerate(bipartite(size, random))
    ]


def inforest(size: int, random: Random) -> Arcs:
    arcs = independent(size, random)
    for job in range(size - 1):
        if random.random() < 0.85:
            arcs[random.randrange(job + 1, size)][1].append(job)
    return arcs


def and_forest(size: int, random: Random) -> Arcs:
    if random.random() < 0.5:
        return [(options, []) for _, options in inforest(size, random)]
    return [(some(random, job, 1, 1) if random.random() < 0.85 else [], []) for job in range(size)]


def multitree(size: int, random: Random) -> Arcs:
    """Two options of a job never share an ancestor, so no two paths join the same jobs."""
    arcs: Arcs = []
    ancestors: list[int] = []  # bit masks
    for job in range(size):
        options, above = [], 0
        for option in some(random, job, 0, 3):
            if not above & ancestors[option]:
                options.append(option)
                above |= ancestors[option]
        arcs.append(([], options))
        ancestors.append(above | 1 << job)
    return arcs


def _jobs(arcs: Arcs, numbers: Callable[[], tuple[int, int, int]]) -> list[Job]:
    return [
        Job(f"j{job}", *numbers(), [f"j{other}" for other in required], [f"j{other}" for other in options])
        for job, (required, options) in enumerate(arcs)
    ]


def weighted_sum(
    size: int,
    random: Random,
    shape: Shape,
    releases: bool = False,
    durations: tuple[int, int] = (1, 10),
    spread: int = 2,
) -> SchedulingInstance:
    """Releases lie within `spread` times the size."""

    def numbers() -> tuple[int, int, int]:
        return random.randint(*durations), random.randint(0, 10), random.randint(0, spread * size * releases)

    return SchedulingInstance(_jobs(shape(size, random), numbers))


def makespan(
    size: int, random: Random, shape: Shape, releases: bool = False, preemption: str = "none"
) -> SchedulingInstance:
    jobs = _jobs(shape(size, random), lambda: (random.randint(1, 50), 1, random.randint(0, size * releases)))
    return SchedulingInstance(jobs, max(2, size // 8), "makespan", preemption)


def packed_makespan(size: int, random: Random) -> SchedulingInstance:
    """With three long jobs to a machine, packing decides."""
    jobs = _jobs(late_or_graph(size, random), lambda: (random.randint(20, 100), 1, 0))
    return SchedulingInstance(jobs, max(2, size // 3), "makespan")


def parallel_sum(size: int, random: Random, shape: Shape = or_graph) -> SchedulingInstance:
    return SchedulingInstance(weighted_sum(size, random, shape, durations=(1, 50)).jobs, 3)


def shop(size: int, random: Random, machines: int, dates: int = 0, preemption: str = "none") -> ShopInstance:
    """`dates` is how many release dates each job has: none, one, or one for each machine."""
    jobs = []
    for job in range(size):
        durations = [random.randint(1, 100) for _ in range(machines)]
        releases = [random.randint(0, 20 * size) for _ in range(dates)] or [0]
        jobs.append(ShopJob(f"j{job}", durations, random.randint(1, 10), (releases * machines)[:machines]))
    return ShopInstance(jobs, machines, preemption)

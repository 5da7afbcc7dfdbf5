"""The compiled module's entry points: ever wider passes of the search, with annealing between them."""

from itertools import count

from orcp.compiled.kernels import random_state
from orcp.compiled.running import Means, in_threads, stop_flag
from orcp.forms.network import Network, ranks
from orcp.forms.standing import Standing
from orcp.forms.timeline import follow
from orcp.problems.clock import Clock
from orcp.search.releases.annealing import annealed
from orcp.search.releases.space import ReleaseSpace
from orcp.search.subsets.passes import passes

_SHARE_FOR_TABLES = 0.4  # of the memory
_MOST_JOBS_TO_SEARCH = 1000
_FIRST_MOVES, _MOST_MOVES = 1000, 16_000  # for each job


def solve(standing: Standing, means: Means) -> None:
    network, table_bytes = standing.form, int(means.memory * _SHARE_FOR_TABLES)
    assert isinstance(network, Network)
    space = ReleaseSpace(network, table_bytes)
    if network.size <= _MOST_JOBS_TO_SEARCH:
        for width in passes(space, standing, means.clock, means.threads, means.memory - table_bytes):
            _anneal(space, standing, min(4 * width, _MOST_MOVES), means)
    for doublings in count():
        if standing.closed:
            return
        _anneal(space, standing, _FIRST_MOVES << doublings, means)


def _anneal(space: ReleaseSpace, standing: Standing, moves_a_job: int, means: Means) -> None:
    """Each thread cools the best order on its own."""
    means.clock.check()
    number = ranks(space.original, space.size)
    order = [number[job] for job in follow(space.network, standing.plan).finished]

    def work(thread: int) -> None:
        random = random_state((means.seed * means.threads + thread) * _MOST_MOVES + moves_a_job)
        found = annealed(space.jobs, order, moves_a_job * space.size, random, stop)
        standing.offer([space.original[job] for job in found])

    if not standing.closed:
        with stop_flag(means.clock, lambda: standing.closed) as stop:
            in_threads(work, range(means.threads), means.threads)


def warm() -> None:
    network, clock = Network([1, 2], [1, 3], [0, 1], [(), (0,)], [(), ()], [0, 0]), Clock()
    space = ReleaseSpace(network, 2**20)
    space.sharpen(2**20, [0, 1], clock)
    space.expand(space.root(), network.ceiling)
    space.finished(space.root())
    _anneal(space, Standing(network, [0, 1]), 1, Means(clock))

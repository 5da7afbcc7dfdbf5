"""The compiled module's entry points: ever wider passes of the search, with annealing between them."""

from itertools import count

from orcp.compiled.kernels import random_state
from orcp.compiled.running import Resources, in_threads, stop_flag
from orcp.forms.incumbent import Incumbent
from orcp.forms.network import Network, ranks
from orcp.forms.timeline import follow
from orcp.problems.clock import Clock
from orcp.search.releases.annealing import annealed
from orcp.search.releases.space import ReleaseSpace
from orcp.search.subsets.passes import passes

_SHARE_FOR_TABLES = 0.4  # of the memory
_MOST_JOBS_TO_SEARCH = 1000
_FIRST_MOVES, _MOST_MOVES = 1000, 16_000  # for each job


def solve(incumbent: Incumbent, resources: Resources) -> None:
    network, table_bytes = incumbent.form, int(resources.memory * _SHARE_FOR_TABLES)
    assert isinstance(network, Network)
    space = ReleaseSpace(network, table_bytes)
    if network.size <= _MOST_JOBS_TO_SEARCH:
        for width in passes(space, incumbent, resources.clock, resources.threads, resources.memory - table_bytes):
            _anneal(space, incumbent, min(4 * width, _MOST_MOVES), resources)
    for doublings in count():
        if incumbent.closed:
            return
        _anneal(space, incumbent, _FIRST_MOVES << doublings, resources)


def _anneal(space: ReleaseSpace, incumbent: Incumbent, moves_a_job: int, resources: Resources) -> None:
    """Each thread cools the best order on its own."""
    resources.clock.check()
    number = ranks(space.original, space.size)
    order = [number[job] for job in follow(space.network, incumbent.plan).finished]

    def work(thread: int) -> None:
        random = random_state((resources.seed * resources.threads + thread) * _MOST_MOVES + moves_a_job)
        found = annealed(space.jobs, order, moves_a_job * space.size, random, stop)
        incumbent.offer([space.original[job] for job in found])

    if not incumbent.closed:
        with stop_flag(resources.clock, lambda: incumbent.closed) as stop:
            in_threads(work, range(resources.threads), resources.threads)


def warm() -> None:
    network, clock = Network([1, 2], [1, 3], [0, 1], [(), (0,)], [(), ()], [0, 0]), Clock()
    space = ReleaseSpace(network, 2**20)
    space.sharpen(2**20, [0, 1], clock)
    space.expand(space.root(), network.ceiling)
    space.finished(space.root())
    _anneal(space, Incumbent(network, [0, 1]), 1, Resources(clock))

"""The compiled module's entry points: ever wider passes of the search."""

from orcp.compiled.running import Resources, Turns
from orcp.forms.incumbent import Incumbent
from orcp.forms.network import Network
from orcp.problems.clock import Clock
from orcp.search.releases.space import ReleaseSpace
from orcp.search.subsets.passes import passes

_SHARE_FOR_TABLES = 0.4  # of the memory
_MOST_JOBS_TO_SEARCH = 1000  # beyond, the time is better spent on annealing
_SECONDS_A_STEP = 5e-8  # a pass takes one for each job of each state


def turns(incumbent: Incumbent, resources: Resources) -> Turns:
    network, table_bytes = incumbent.form, int(resources.memory * _SHARE_FOR_TABLES)
    assert isinstance(network, Network)
    if network.size > _MOST_JOBS_TO_SEARCH:
        return
    space = ReleaseSpace(network, table_bytes)
    for width in passes(space, incumbent, resources.clock, resources.threads, resources.memory - table_bytes):
        yield width * network.size**2 * _SECONDS_A_STEP


def warm() -> None:
    network = Network([1, 2], [1, 3], [0, 1], [(), (0,)], [(), ()], [0, 0])
    space = ReleaseSpace(network, 2**20)
    space.sharpen(2**20, [0, 1], Clock())
    space.expand(space.root(), network.ceiling)
    space.finished(space.root())

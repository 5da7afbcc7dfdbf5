"""The weighted sum: prices once, and then ever wider passes, which take turns with branching on windows."""

from dataclasses import replace

from orcp.compiled.running import OUT_OF_MEMORY, Resources, Turns, run
from orcp.forms.incumbent import Incumbent
from orcp.forms.network import Network
from orcp.problems.clock import Clock, GaveUp
from orcp.search.machines.beams import Beam, widest
from orcp.search.machines.jobs import Renumbered
from orcp.search.machines.sums.branching import Tree
from orcp.search.machines.sums.root import Root

_FIRST_WIDTH, _GROWTH = 16, 4
_WIDTH_BEFORE_BRANCHING = 256  # the narrower passes are over before a few nodes would be
# Branching's time over the passes'. Covers have a gap of some percent, which only branching closes. For jobs it is
# so small that the ties among them are the difficulty, and those branching does not resolve.
_BRANCHING_ON_COVERS, _BRANCHING_ON_JOBS = 8, 1 / 8


def turns(incumbent: Incumbent, resources: Resources) -> Turns:
    if incumbent.closed:
        return
    root = Root(Renumbered(incumbent), resources)
    yield from root.find_prices(resources)
    most, width = widest(root.jobs, root.layer, resources.memory // 2), _FIRST_WIDTH
    branching = Tree(root, replace(resources, memory=resources.memory // 6)).turns()
    ratio = _BRANCHING_ON_COVERS if root.network.size > 2 * root.jobs.timed else _BRANCHING_ON_JOBS
    while not incumbent.closed:
        width, owed = min(width, most), 0.0
        for work in _one_pass(root, width, resources):
            owed += ratio * work * (width >= _WIDTH_BEFORE_BRANCHING)
            yield work
        while (owed > 0 or width == most) and not incumbent.closed and (spent := next(branching, None)) is not None:
            owed -= spent
            yield spent
        if width == most and not incumbent.closed:
            raise GaveUp(OUT_OF_MEMORY)
        width *= _GROWTH


def _one_pass(root: Root, width: int, resources: Resources) -> Turns:
    root.tighten()
    expanders = [root.expander(thread, root.prices, root.windows) for thread in range(len(root.ascents))]
    beam = Beam(root.problem, expanders, resources.clock)
    yield from beam.run(root.layer, width)
    root.prove(beam.dropped)


def warm() -> None:
    network = Network([2, 1, 3], [1, 3, 1], [0, 1, 0], [(), (), ()], [(), (), (0, 1)], [0, 0, 1])
    run(turns(Incumbent(network, [0, 2, 1]), Resources(Clock())))

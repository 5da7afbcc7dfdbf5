"""The iterated beam search pass by pass, on a space that `orcp.search.releases` brings."""

from collections.abc import Iterator

from orcp.compiled.running import Resources
from orcp.forms.incumbent import Incumbent
from orcp.problems.clock import Clock
from orcp.search.subsets.engine import one_pass, widths
from orcp.search.subsets.states import Space


def passes(space: Space, incumbent: Incumbent, clock: Clock, workers: int, memory: int) -> Iterator[int]:
    """Yields the width of each finished pass."""
    if hasattr(space, "expand") and hasattr(space, "cost_to_go"):  # as `ReleaseSpace` calls them
        vars(space).update(transition=space.expand, bound=space.cost_to_go)
    for width in widths(space, incumbent, memory):
        for bound in one_pass(space, incumbent, width, Resources(clock, workers, memory)):
            incumbent.prove(bound, "search")
        yield width

"""The subset search as an engine: ever wider passes, until one drops nothing or memory is used up."""

from collections.abc import Iterator
from dataclasses import replace

from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Form, Incumbent
from orcp.forms.network import Network
from orcp.forms.shop import ShopForm
from orcp.problems.clock import Clock, GaveUp
from orcp.search.nonpreemptive_shops import preemptions
from orcp.search.subsets.covering import CoverSpace
from orcp.search.subsets.layers import CANDIDATES, Pass
from orcp.search.subsets.sequencing import SequencingSpace
from orcp.search.subsets.shops import ShopSpace
from orcp.search.subsets.states import Space

_GROWTH = 8
_COPIES = 8  # of the candidates, alive at once while a layer is gathered, sorted and merged


def space_for(form: Form) -> Space | None:
    if isinstance(form, Network):
        return SequencingSpace(form) if SequencingSpace.accepts(form) else None
    if isinstance(form, CoverForm):
        return CoverSpace(form) if CoverSpace.accepts(form) else None
    if not ShopSpace.accepts(form) or (form.is_nonpreemptive and form.size > preemptions.MOST_JOBS):
        return None
    return ShopSpace(replace(form, preemptive=True))


def passes(
    space: Space, incumbent: Incumbent, clock: Clock, workers: int, memory: int, proving: bool = True, after: int = 1
) -> Iterator[int]:
    """Yields the width of each finished pass beyond `after`. Unless `proving`, they only supply solutions."""
    trail_bytes = memory // 4
    widest = max(1, (memory - trail_bytes) // (space.root().row_bytes * CANDIDATES * _COPIES))
    shop = incumbent.form if isinstance(incumbent.form, ShopForm) else None
    if shop and shop.is_nonpreemptive:
        widest = max(1, widest // (2 * shop.size))  # all layers are kept, with the arcs between them
    width = min(after * _GROWTH, widest)
    while not incumbent.closed:
        space.sharpen(width, shop.completion_order(incumbent.plan) if shop else incumbent.plan, clock)
        if shop and shop.is_nonpreemptive and isinstance(space, ShopSpace):
            bounds = preemptions.nonpreemptive_pass(space, incumbent, width, clock, trail_bytes)
        else:
            bounds = Pass(space, incumbent, width, workers, clock).run(trail_bytes)
        for bound in bounds:
            if proving:
                incumbent.prove(bound, "search")
        yield width
        if width == widest and not incumbent.closed:
            raise GaveUp("the search reached its memory limit")
        width = min(width * _GROWTH, widest)

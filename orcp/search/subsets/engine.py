"""Dynamic programming over subsets, as an iterated beam search with bounds and dominance.

A state is the set of items that begin an order (Held and Karp 1962), and a layer holds the sets of one size. A pass
builds the layers in turn, and drops a state for one of three reasons.

- *Bound.* Its cost plus a lower bound on the rest reaches the incumbent's value.
- *Dominance.* Another state with the same set can go on in every way that it can, at no more cost.
- *Width.* The layer is full, and its bound is among the highest.

The first two keep some optimal order, if that beats the incumbent. So the least bound among the states that are open
or were dropped for width is a dual bound, and a pass that drops none for width is a proof. Widths grow geometrically,
so the last pass outweighs all before it.
"""

from collections.abc import Iterator
from dataclasses import replace

from orcp.compiled.running import OUT_OF_MEMORY, Resources, Turns
from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Form, Incumbent
from orcp.forms.network import Network
from orcp.forms.shop import ShopForm
from orcp.problems.clock import GaveUp
from orcp.search.nonpreemptive_shops import preemptions
from orcp.search.subsets.covering import CoverSpace
from orcp.search.subsets.layers import CANDIDATES, BeamPass
from orcp.search.subsets.parallel import ParallelSpace
from orcp.search.subsets.sequencing import SequencingSpace
from orcp.search.subsets.shops import ShopSpace
from orcp.search.subsets.states import Space

_GROWTH = 8
_COPIES = 8  # of the candidates, alive at once while a layer is gathered, sorted and merged


def accepts(form: Form) -> bool:
    if isinstance(form, Network):
        return SequencingSpace.accepts(form) or ParallelSpace.accepts(form)
    if isinstance(form, CoverForm):
        return CoverSpace.accepts(form)
    return ShopSpace.accepts(form) and (not form.is_nonpreemptive or form.size <= preemptions.MOST_JOBS)


def space_for(form: Form) -> Space:
    if isinstance(form, Network):
        return SequencingSpace(form) if SequencingSpace.accepts(form) else ParallelSpace(form)
    return CoverSpace(form) if isinstance(form, CoverForm) else ShopSpace(replace(form, preemptive=True))


def turns(incumbent: Incumbent, resources: Resources) -> Turns:
    yield from passes(space_for(incumbent.form), incumbent, resources)


def passes(space: Space, incumbent: Incumbent, resources: Resources) -> Turns:
    for width in widths(space, incumbent, resources.memory):
        for bound in one_pass(space, incumbent, width, resources):
            incumbent.prove(bound, "search")
            yield space.effort.collect()


def beams(incumbent: Incumbent, resources: Resources, widest: int) -> None:
    """Passes for solutions alone, until one is at least this wide. Another engine is to give the proof."""
    space = space_for(incumbent.form)
    for width in widths(space, incumbent, resources.memory):
        for _ in one_pass(space, incumbent, width, resources):
            pass
        if width >= widest:
            return


def widths(space: Space, incumbent: Incumbent, memory: int) -> Iterator[int]:
    """Ever larger, until the incumbent is closed. Raises GaveUp after the largest that fits."""
    form = incumbent.form
    widest = max(1, (memory - _trail_bytes(memory)) // (space.root().row_bytes * CANDIDATES * _COPIES))
    if isinstance(form, ShopForm) and form.is_nonpreemptive:
        widest = max(1, widest // (2 * form.size))  # all layers are kept, with the arcs between them
    width = 0
    while not incumbent.closed:
        if width == widest:
            raise GaveUp(OUT_OF_MEMORY)
        width = min(max(1, width) * _GROWTH, widest)
        yield width


def one_pass(space: Space, incumbent: Incumbent, width: int, resources: Resources) -> Iterator[int]:
    """Offers solutions to the incumbent, and yields a dual bound after each layer or node."""
    form, clock, trail_bytes = incumbent.form, resources.clock, _trail_bytes(resources.memory)
    space.sharpen(width, form.completion_order(incumbent.plan) if isinstance(form, ShopForm) else incumbent.plan, clock)
    if isinstance(form, ShopForm) and form.is_nonpreemptive:
        assert isinstance(space, ShopSpace)
        return preemptions.branch_and_bound(space, incumbent, width, clock, trail_bytes)
    return BeamPass(space, incumbent, width, resources.threads, clock).run(trail_bytes)


def _trail_bytes(memory: int) -> int:
    """For the keys and parents of all past layers, from which a solution is read back."""
    return memory // 4

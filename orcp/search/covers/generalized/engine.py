"""Generalized min-sum set cover with equal costs, by depth-first branch and bound on the coverage profile.

An order pays, for each k, the weight that its first k elements leave uncovered: that is its *layer* k. Where sets need
several elements, the best coverage is not concave in k, and so it is found for each k apart.

Profile (`profile.py`, `pools.py`). A branch and bound on sets of elements, with a Lagrangian bound (`relaxation.py`),
lists in a *pool* every set of k elements that comes within a margin of the best coverage. Precedence is left out.

Bound (`chains.py`). An order's layers form a chain of sets, and a layer outside its pool falls short by more than the
margin. So the best chain through the pools that holds the placed elements bounds a node.

Branching (`ordering.py`). Each element that may come next is tried, by falling gain. The search runs from the front
and from the end alternately: either is a proof, and which is quicker is hard to foresee.

Dominance. The search looks for the optimal order that comes first in its own order of branching. No beginning of that
order is improved by a forward or a backward insertion (`insertion.py`), or has the same elements as another one that
costs less (`transpositions.py`).

Depth first, a search finds little below a poor incumbent. So it first tries to beat *targets* that rise from the bound
(iterative deepening). If the ordering takes much longer than the profile did, all begins again with wider margins.
"""

import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from functools import partial
from itertools import count, cycle

from orcp.compiled import branches
from orcp.compiled.branches import Branch, explore, gathered
from orcp.compiled.kernels import Array
from orcp.compiled.running import Resources, Turns, run
from orcp.compiled.vectors import FLOAT32X16
from orcp.forms.arrays import CoverArrays
from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Incumbent
from orcp.problems.clock import Clock
from orcp.search.covers.generalized import ordering
from orcp.search.covers.generalized.chains import PooledChains, pooled_chains
from orcp.search.covers.generalized.pools import CoveragePools, annealed_profile, margins
from orcp.search.covers.generalized.profile import ProfileBranch
from orcp.search.covers.transpositions import empty_table

_BYTES_A_SET = 4  # for each pooled set, at each depth of a branch
_PROFILE_TURN, _ORDERING_TURN = 32, 10  # slices for each thread
_PROFILE_SLICE_SECONDS, _ORDERING_SLICE_SECONDS = 0.008, 0.01
_PATIENCE, _LEAST_SLICES = 2, 100  # of the ordering search: times the profile's slices, and beyond those
_FAR = 8  # a target is tried only within this part of the gap, where it costs little beside the proof


def turns(incumbent: Incumbent, resources: Resources) -> Turns:
    for seconds in gathered(_work(incumbent, resources)):
        yield seconds
        if incumbent.closed:
            return


def _work(incumbent: Incumbent, resources: Resources) -> Turns:
    """Half of the memory is for the profile, a quarter for the ordering's frames, and a quarter for its tables."""
    assert isinstance(incumbent.form, CoverForm)
    cover = CoverArrays.of(incumbent.form).by_size()
    each = ProfileBranch.bytes(cover)  # besides a thread's, there are up to four roots and a spare
    threads = replace(resources, memory=resources.memory // 2).threads_that_fit(each, 5 * each)
    quarter = replace(resources, threads=threads, memory=resources.memory // 4)
    tables = [[empty_table(1, quarter.memory // (2 * threads)) for _ in range(threads)] for _direction in range(2)]
    # One thread must fit, with a spare branch, in both directions.
    room = quarter.memory // (4 * _BYTES_A_SET * len(cover.cost) ** 2)
    best = yield from annealed_profile(cover, incumbent.plan, quarter)
    for extra in count():
        margin_at = partial(margins, cover, best, extra=extra)
        pools = CoveragePools(best, margin_at(incumbent.value), room)
        slices = yield from _fill(cover, pools, incumbent, margin_at, quarter)
        best = pools.best
        chains = yield from pooled_chains(pools, incumbent.value, quarter)
        incumbent.prove(chains.bound, "search")
        patience = (_PATIENCE * slices + _LEAST_SLICES) * 2**extra
        yield from _order(cover, chains, incumbent, tables, patience, quarter)
        if incumbent.closed:
            return


def _fill(
    cover: CoverArrays,
    pools: CoveragePools,
    incumbent: Incumbent,
    margin_at: Callable[[int], Array],
    resources: Resources,
) -> Generator[float, None, int]:
    """Returns the slices used. `margin_at` gives the margins for a value to beat."""
    sizes, width = range(1, len(cover.cost)), FLOAT32X16.width
    todo = [ProfileBranch(cover, sizes[first : first + width], pools) for first in range(0, len(sizes), width)]
    slices = 0
    while todo:
        used = explore(todo, resources, _PROFILE_TURN * resources.threads)
        slices += used
        yield used * _PROFILE_SLICE_SECONDS
        pools.narrow(margin_at(incumbent.value))
    return slices


def _order(
    cover: CoverArrays,
    chains: PooledChains,
    incumbent: Incumbent,
    tables: list[list[Array]],
    slices: int,
    resources: Resources,
) -> Turns:
    """Until the incumbent is closed, or the slices are used."""
    both_directions = 2 * _BYTES_A_SET * (len(cover.cost) + 1) * len(chains.elements)
    resources = replace(resources, threads=resources.threads_that_fit(both_directions, both_directions))
    for target in _targets(cover, chains.bound, incumbent):
        directions = [[_GeneralizedBranch(cover, chains, end, incumbent, target, tables[end])] for end in (False, True)]
        for todo in cycle(directions):
            if slices <= 0 or incumbent.closed:
                return
            used = explore(todo, resources, _ORDERING_TURN * resources.threads, lambda: incumbent.closed)
            if not todo:
                incumbent.prove(min(target, incumbent.value), "search")
            slices -= used
            yield used * _ORDERING_SLICE_SECONDS
            if not todo:
                break


def _targets(cover: CoverArrays, bound: int, incumbent: Incumbent) -> Iterator[int]:
    step = max(1, math.ceil(cover.weight.mean()))
    while _FAR * step < incumbent.value - bound:
        yield bound + step
        step *= 2
    yield incumbent.value


class _GeneralizedBranch(Branch):
    def __init__(
        self,
        cover: CoverArrays,
        chains: PooledChains,
        from_the_end: bool,
        incumbent: Incumbent,
        target: int,
        tables: list[Array],
    ) -> None:
        super().__init__()
        self.incumbent, self.target = incumbent, target
        self.tables, self.from_the_end = tables, from_the_end
        self.model, self.frames, self.path = ordering.prepared(cover, chains, from_the_end)

    def advance(self, worker: int) -> None:
        value = min(self.target, self.incumbent.value)
        state = self.frames, self.path, self.cursor, self.tables[worker], self.number
        if ordering.search(self.model, *state, value, branches.SLICE) < value:
            order = self.path.best_order.tolist()
            self.incumbent.offer(order[::-1] if self.from_the_end else order)


def warm() -> None:
    """The best chain is better than this plan, so the ordering search has to run."""
    cover = CoverForm([1, 1, 1], [(), (), ()], [(0,), (1, 2)], [1, 2], [2, 5])
    run(turns(Incumbent(cover, [1, 0, 2]), Resources(Clock(), memory=2**20)))

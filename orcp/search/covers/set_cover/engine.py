"""Min-sum and pipelined set cover, by depth-first branch and bound with Lagrangian bounds.

An order pays the area under the curve of its uncovered weight, so lines below that curve bound it.

Branching (`ordering.py`). One of the densest elements that may come next is placed, or else ruled out.

Dominance. The search looks for the optimal order that comes first in its own order of branching. No beginning of that
order is improved by a forward or a backward insertion (`insertion.py`), or covers the same sets as another one that
costs less (`transpositions.py`). These rules also cap what each element can still cover (`caps.py`).

Bound (`lines.py`). Relax the budget on cost by a multiplier p, the *price*. If the coverage floor H(p) is the least of
p cost(S) + uncovered(S) over all sets S of elements, no order leaves less than H(p) - p t at time t. The prices are the
rates at which the incumbent covers (`prices.py`). Each price gives two lines: the exact H(p) of the whole cover, from a
branch and bound of its own (`floor.py`), and a Lagrangian bound on the H(p) of what the node leaves, under its caps.

Floors and ordering alternate, so a hard floor never keeps the ordering from starting.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from orcp.compiled import branches
from orcp.compiled.branches import Branch, explore, gathered
from orcp.compiled.kernels import Array, random_state
from orcp.compiled.running import Resources, Turns, in_threads, run
from orcp.forms.arrays import CoverArrays
from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Incumbent
from orcp.problems.clock import Clock
from orcp.problems.results import Proof
from orcp.search.covers.scope import coarsened, has_exact_numbers
from orcp.search.covers.set_cover import lines, ordering
from orcp.search.covers.set_cover.floor import CoverageFloor, FloorBranch, annealed_value
from orcp.search.covers.set_cover.ordering import LENGTH, ROOT_BOUND, VALUE, SetCoverModel
from orcp.search.covers.set_cover.prices import Prices, prices_for
from orcp.search.covers.set_cover.state import SetCoverFrames, SetCoverPath
from orcp.search.covers.transpositions import empty_table

_MOST_BLOCKS = 4  # of prices: a node's time grows with them
_FLIPS = 1500  # for each element, in annealing a floor
_MOST_ANNEALING = 40_000_000  # visits to a set, which keeps a large floor's annealing within a turn
_FLOOR_TURN, _ORDERING_TURN = 64, 16  # slices for each thread
_TURN_BESIDE_FLOORS = 8  # of the ordering, which is much quicker once the floors are known
_FLOOR_SLICE_SECONDS, _ORDERING_SLICE_SECONDS, _VISIT_SECONDS = 0.007, 0.015, 4e-9
_STALE = 0.98  # of the value that prices were chosen at. A smaller improvement is not worth losing the floors for.


def turns(incumbent: Incumbent, resources: Resources) -> Turns:
    """If costs have too many digits, it returns with a gap of the size of their rounding."""
    assert isinstance(incumbent.form, CoverForm)
    if has_exact_numbers(incumbent.form):
        yield from gathered(_work(incumbent, incumbent.form, resources))
        return
    cover, unit = coarsened(incumbent.form)
    coarse = _CoarseIncumbent(cover, unit, incumbent)
    for seconds in gathered(_work(coarse, cover, resources)):
        yield seconds
        if incumbent.closed:
            return
        coarse.offer(incumbent.plan)


class _CoarseIncumbent(Incumbent):
    """For the cover with its costs rounded down. Its orders are orders of the cover, and its bounds hold for it."""

    def __init__(self, coarse: CoverForm, unit: int, fine: Incumbent) -> None:
        super().__init__(coarse, fine.plan)
        self._unit, self._fine = unit, fine

    def offer(self, plan: Sequence[int]) -> None:
        super().offer(plan)
        self._fine.offer(plan)

    def prove(self, bound: int, proof: Proof) -> None:
        super().prove(bound, proof)
        self._fine.prove(bound * self._unit, proof)


def _work(incumbent: Incumbent, form: CoverForm, resources: Resources) -> Turns:
    free = [element for element, cost in enumerate(form.cost) if not cost]
    cover = CoverArrays.of(_without_sets_of(form, free)).by_size()
    if not len(cover.need):
        incumbent.offer(form.completed(free))
    quarter = replace(resources, memory=resources.memory // 4)  # for floors, for frames and for tables
    while not incumbent.closed:
        yield from _with_fresh_prices(cover, incumbent, free, quarter)


def _without_sets_of(form: CoverForm, free: Sequence[int]) -> CoverForm:
    """Elements without cost go first, and cover their sets at once. After that they are like any useless element."""
    covered = {group for element in free for group in form.sets_of[element]}
    kept = [group for group, weight in enumerate(form.weight) if weight and group not in covered]
    members, weight = [form.members[group] for group in kept], [form.weight[group] for group in kept]
    return replace(form, cost=[cost or 1 for cost in form.cost], members=members, need=[1] * len(kept), weight=weight)


def _with_fresh_prices(cover: CoverArrays, incumbent: Incumbent, free: list[int], resources: Resources) -> Turns:
    """Until the incumbent is closed, or has become so much better that its former rates say little."""
    fitting = resources.memory // (2 * SetCoverFrames.bytes(cover, 1))  # for one thread, and a spare branch
    prices = prices_for(cover, incumbent.plan, max(1, min(_MOST_BLOCKS, fitting)))
    stale = _STALE * incumbent.value
    search = _SetCoverSearch(cover, prices, incumbent, free, resources)
    floors = _FloorSearch(cover, prices, resources)
    bounded_at = -1  # how many floors were open when the root was last bounded
    while not incumbent.closed and incumbent.value > stale:
        yield from floors.turn()
        if bounded_at != floors.open_count:
            bounded_at = floors.open_count
            search.bound_the_root()
        yield search.work(_TURN_BESIDE_FLOORS if floors.open_count else _ORDERING_TURN)


class _FloorSearch:
    """Fills in `prices.floor`, the highest prices first: they are the easiest. Without room, it leaves them at 0."""

    def __init__(self, cover: CoverArrays, prices: Prices, resources: Resources) -> None:
        # A thread has two floors to work on and a piece that was split off, and there is one spare piece.
        each = FloorBranch.bytes(cover)
        room = resources.memory // each
        threads = resources.threads_that_fit(3 * each, each) if room >= 4 else 1
        self.cover, self.prices = cover, prices
        self.resources = replace(resources, threads=threads)
        self.at_once = min(2 * threads, room)
        self.waiting = list(np.ndindex(prices.price.shape)) if room else []
        self.running: dict[tuple[int, ...], CoverageFloor] = {}
        self.branches: list[FloorBranch] = []
        self.visits = min(_FLIPS * len(cover.members.entry), _MOST_ANNEALING)

    @property
    def open_count(self) -> int:
        return len(self.waiting) + len(self.running)

    def turn(self) -> Turns:
        slices = _FLOOR_TURN * self.resources.threads
        while self.open_count and slices > 0:
            if not self.running:
                batch, self.waiting = self.waiting[-self.at_once :], self.waiting[: -self.at_once]
                self.branches = in_threads(self._begin, batch, self.resources.threads)
                yield len(batch) * self.visits * _VISIT_SECONDS
            used = explore(self.branches, self.resources, slices)
            slices -= used
            for index, floor in list(self.running.items()):
                if all(branch.floor is not floor for branch in self.branches):
                    self.prices.floor[index] = self.running.pop(index).best / self.prices.scale
            yield used * _FLOOR_SLICE_SECONDS

    def _begin(self, index: tuple[int, ...]) -> FloorBranch:
        block, lane = index
        weight, cost = self.prices.weight.astype(float), self.prices.priced_cost[block, :, lane].astype(float)
        hot = 0.6 * min(weight.mean(), cost.mean() / 2)
        blank = np.zeros(len(cost), np.int64), np.zeros(len(weight), np.int64)
        flips = self.visits * len(cost) // len(self.cover.members.entry)
        best = annealed_value(self.cover, weight, cost, flips, hot, random_state(self.resources.seed), *blank)
        grain = max(1, np.gcd.reduce(np.r_[weight, cost].astype(np.int64)))
        self.running[index] = floor = CoverageFloor(best, float(grain))
        return FloorBranch(self.cover, weight, cost, floor)


class _SetCoverSearch:
    def __init__(
        self, cover: CoverArrays, prices: Prices, incumbent: Incumbent, free: list[int], resources: Resources
    ) -> None:
        each = SetCoverFrames.bytes(cover, len(prices.price))
        threads = resources.threads_that_fit(each, each)
        self.incumbent, self.free = incumbent, free
        self.resources = replace(resources, threads=threads)
        is_unit = bool((cover.cost == 1).all())
        largest = float(cover.weight.sum()) * (1 if is_unit else float(cover.cost.sum()))
        self.model = SetCoverModel(cover, prices, is_unit, lines.ROUNDING * largest * len(cover.cost))
        words = len(cover.need) // 64 + 1
        self.tables = [empty_table(words, resources.memory // threads) for _ in range(threads)]
        self.branches = [self._root()]

    def bound_the_root(self) -> None:
        self._root().advance(0, steps=1)

    def work(self, slices_each: int) -> float:
        """Returns the seconds that it was worth."""
        slices = slices_each * self.resources.threads
        used = explore(self.branches, self.resources, slices, lambda: self.incumbent.closed)
        if not self.branches:
            self.incumbent.prove(self.incumbent.value, "search")
        return used * _ORDERING_SLICE_SECONDS

    def _root(self) -> "_SetCoverBranch":
        return _SetCoverBranch(self.model, self.incumbent, self.free, self.tables)


class _SetCoverBranch(Branch):
    def __init__(self, model: SetCoverModel, incumbent: Incumbent, free: list[int], tables: list[Array]) -> None:
        super().__init__()
        self.model, self.incumbent, self.free, self.tables = model, incumbent, free, tables
        self.frames = SetCoverFrames.at_the_root(model.cover, len(model.prices.price))
        self.path = SetCoverPath.at_the_root(model.cover, len(model.prices.price))

    def advance(self, worker: int, steps: int | None = None) -> None:
        incumbent, outcome = self.incumbent, np.zeros(3, np.int64)
        outcome[VALUE] = incumbent.value
        state = self.frames, self.path, self.cursor, self.tables[worker], self.number
        ordering.search(self.model, *state, outcome, steps or branches.SLICE)
        if outcome[LENGTH]:
            assert isinstance(incumbent.form, CoverForm)
            found = self.path.best_order[: outcome[LENGTH]].tolist()
            incumbent.offer(incumbent.form.completed([*self.free, *found]))
        incumbent.prove(int(outcome[ROOT_BOUND]), "search")


def warm() -> None:
    triangle = CoverForm([1, 1, 1], [(), (), ()], [(0, 1), (1, 2), (0, 2)], [1, 1, 1], [1, 1, 1])
    run(turns(Incumbent(triangle, range(3)), Resources(Clock())))

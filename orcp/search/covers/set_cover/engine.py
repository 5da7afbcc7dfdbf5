"""Annealing, the floors and the ordering search take turns, each turn longer than the last."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from orcp.compiled.kernels import Array, random_state
from orcp.compiled.running import Resources, in_threads
from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Incumbent
from orcp.problems.clock import Clock, GaveUp
from orcp.search.covers import branches
from orcp.search.covers.arrays import CoverArrays
from orcp.search.covers.branches import Branch, explore
from orcp.search.covers.reinsertion import anneal
from orcp.search.covers.set_cover import lines, ordering
from orcp.search.covers.set_cover.floor import Floor, FloorBranch, annealed_value
from orcp.search.covers.set_cover.ordering import LENGTH, ROOT_BOUND, Problem
from orcp.search.covers.set_cover.prices import Prices, prices_for
from orcp.search.covers.set_cover.state import Frames, Path
from orcp.search.covers.visited import empty_table

_MOST_BLOCKS = 4
_SWEEPS, _FLIPS = 150, 1500  # for each element: in a first run of annealing an order, and in annealing a floor
_SLICES = 32  # of the first turn


def solve(incumbent: Incumbent, resources: Resources) -> None:
    form = incumbent.form
    assert isinstance(form, CoverForm)
    free = [element for element, cost in enumerate(form.cost) if not cost]
    cover = CoverArrays.of(_without_sets_of(form, free))
    if not len(cover.need):
        incumbent.offer(form.completed(free))
        return
    anneal(cover, incumbent, resources, _SWEEPS, 2, free)
    blocks = min(_MOST_BLOCKS, resources.memory // 4 // (resources.threads + 1) // Frames.bytes(cover, 1))
    if not blocks:
        raise GaveUp("the search reached its memory limit")
    prices = prices_for(cover, incumbent.plan, blocks)
    floors, search = _Floors(cover, prices, resources), _Search(cover, prices, incumbent, free, resources)
    for turn in count():
        slices = _SLICES * 2**turn
        floors.work(2 * slices)
        search.work(slices // 4 if floors.are_open else 4 * slices)
        if incumbent.closed:
            return
        anneal(cover, incumbent, resources, _SWEEPS * 2**turn, 2, free)


def _without_sets_of(form: CoverForm, free: Sequence[int]) -> CoverForm:
    """Elements without cost go first, and cover their sets at once. After that they are like any useless element."""
    covered = {group for element in free for group in form.sets_of[element]}
    kept = [group for group, weight in enumerate(form.weight) if weight and group not in covered]
    members, weight = [form.members[group] for group in kept], [form.weight[group] for group in kept]
    return replace(form, cost=[cost or 1 for cost in form.cost], members=members, need=[1] * len(kept), weight=weight)


class _Floors:
    """Fills in `prices.floor`, the highest prices first: they are the easiest."""

    def __init__(self, cover: CoverArrays, prices: Prices, resources: Resources) -> None:
        self.cover, self.prices, self.resources = cover, prices, resources
        self.at_once = min(
            2 * resources.threads, resources.memory // 4 // FloorBranch.bytes(cover) - resources.threads - 1
        )
        self.waiting = list(np.ndindex(prices.price.shape)) if self.at_once > 0 else []
        self.running: dict[tuple[int, ...], Floor] = {}
        self.branches: list[FloorBranch] = []

    @property
    def are_open(self) -> bool:
        return bool(self.waiting or self.running)

    def work(self, slices: int) -> None:
        while self.are_open and slices > 0:
            if not self.running:
                lanes, self.waiting = self.waiting[-self.at_once :], self.waiting[: -self.at_once]
                self.branches = in_threads(self._begin, lanes, self.resources.threads)
            slices -= explore(self.branches, self.resources, slices)
            for lane, floor in list(self.running.items()):
                if all(branch.floor is not floor for branch in self.branches):
                    self.prices.floor[lane] = self.running.pop(lane).best / self.prices.scale

    def _begin(self, lane: tuple[int, ...]) -> FloorBranch:
        cover, weight = self.cover, self.prices.weight.astype(float)
        toll = self.prices.toll[lane[0], :, lane[1]].astype(float)
        hot = 0.6 * min(weight.mean(), toll.mean() / 2)
        blank = np.zeros(len(toll), np.int64), np.zeros(len(weight), np.int64)
        flips = min(_FLIPS * len(toll), 10 * branches.SLICE * len(toll) // len(cover.members.entry))
        best = annealed_value(cover, weight, toll, flips, hot, random_state(self.resources.seed), *blank)
        self.running[lane] = floor = Floor(best, float(max(1, np.gcd.reduce(np.r_[weight, toll].astype(np.int64)))))
        return FloorBranch(cover, weight, toll, floor)


class _Search:
    def __init__(
        self, cover: CoverArrays, prices: Prices, incumbent: Incumbent, first: list[int], resources: Resources
    ) -> None:
        self.incumbent, self.first, self.resources = incumbent, first, resources
        is_unit = bool((cover.cost == 1).all())
        largest = float(cover.weight.sum()) * (1 if is_unit else float(cover.cost.sum()))
        self.problem = Problem(cover, prices, is_unit, lines.ROUNDING * largest * len(cover.cost))
        words, share = len(cover.need) // 64 + 1, resources.memory // 4 // resources.threads
        self.tables = [empty_table(words, share) for _ in range(resources.threads)]
        self.branches = [_OrderBranch(self)]

    def work(self, slices: int) -> None:
        _OrderBranch(self).advance(0, steps=1)  # the root's bound, with the floors as they are by now
        explore(self.branches, self.resources, slices, lambda: self.incumbent.closed)
        if not self.branches:
            self.incumbent.prove(self.incumbent.value, "search")


class _OrderBranch(Branch):
    def __init__(self, search: _Search) -> None:
        super().__init__()
        cover, blocks = search.problem.cover, len(search.problem.prices.price)
        self.search, self.frames, self.path = search, Frames.at_the_root(cover, blocks), Path.at_the_root(cover, blocks)

    def advance(self, worker: int, steps: int | None = None) -> None:
        search, incumbent = self.search, self.search.incumbent
        outcome: Array = np.array([incumbent.value, 0, 0])
        state = self.frames, self.path, self.cursor, search.tables[worker], self.number
        ordering.search(search.problem, *state, outcome, steps or branches.SLICE)
        if outcome[LENGTH]:
            assert isinstance(incumbent.form, CoverForm)
            incumbent.offer(
                incumbent.form.completed([*search.first, *self.path.best_order[: outcome[LENGTH]].tolist()])
            )
        incumbent.prove(int(outcome[ROOT_BOUND]), "search")


def warm() -> None:
    triangle = CoverForm([1, 1, 1], [(), (), ()], [(0, 1), (1, 2), (0, 2)], [1, 1, 1], [1, 1, 1])
    solve(Incumbent(triangle, range(3)), Resources(Clock()))

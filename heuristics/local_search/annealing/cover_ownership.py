"""Annealing for large set covers, on which member *owns* each set. In a move, one element takes sets from their owners.

Given the owners, the best order is Smith's: by falling load over cost. It costs at most what the owners pay, as a set
may be covered before its owner runs, and with the right owners it is optimal.
"""

from typing import NamedTuple

import numpy as np

from heuristics.local_search.annealing.density_levels import DensityLevels, delay, empty_levels, fill, reload
from heuristics.local_search.annealing.driver import Footprint, Neighbourhood, allowed_rise, anneal
from orcp.compiled.intrinsics import shared_read
from orcp.compiled.kernels import Array, inner, kernel, random_below, row
from orcp.compiled.running import Resources, Turns
from orcp.forms.arrays import CoverArrays
from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Incumbent
from orcp.problems.clock import Clock
from orcp.relaxations.cover_prices.ownership import densities, loads, owners, rounded

_HOT = 1 / 12  # of what the mean element pays: enough to replace whole elements
_COLD = 1 / 32  # of what the mean set pays: too little to misplace single sets
_ONE_SET, _OF_ONE_OWNER = 0, 1  # the other kinds take from every owner that is no denser than that one
_KINDS = 4


class Ownership(NamedTuple):
    owner: Array  # of each set
    load: Array  # of each element
    levels: DensityLevels
    value: Array  # one cell
    taken: Array  # room for the sets of one move
    touched: Array  # and for its elements
    change: Array  # in each element's load. All zeros between moves


class CoverOwnership(Neighbourhood[CoverForm, Ownership]):
    def __init__(self, form: CoverForm, incumbent: Incumbent) -> None:
        self.cover = rounded(form).arrays
        degrees = self.cover.sets_of.sizes
        takers_sets = float(degrees @ degrees / degrees.sum())  # an element is drawn in proportion to its sets
        self.first_moves = max(form.terms, 3000 * min(form.size, 100))
        self.seconds_a_move = 1e-7 + 2e-9 * takers_sets

    @staticmethod
    def footprint(form: CoverForm) -> Footprint:
        return Footprint(100 * (form.size + len(form.members)), 40 * form.memberships)

    def start(self, plan: list[int]) -> Ownership:
        cost, weight = self.cover.cost, self.cover.weight
        owner = owners(self.cover, plan).astype(np.uint32)
        load = loads(self.cover, owner)
        levels = empty_levels(weight.min() / cost.max(), weight.sum() / cost[cost > 0].min())
        value = np.array([fill(levels, cost, load)])
        taken, touched = np.zeros(len(weight) + 1, np.uint32), np.zeros(len(cost) + 1, np.uint32)
        return Ownership(owner, load, levels, value, taken, touched, np.zeros(len(cost)))

    def temperatures(self, start: Ownership) -> tuple[float, float]:
        value = float(start.value[0])
        return _HOT * value / int(np.count_nonzero(start.load)), _COLD * value / len(start.owner)

    def try_moves(self, state: Ownership, temperature: float, moves: int, random: Array, stop: Array) -> None:
        _try_moves(self.cover, state, temperature, moves, random, stop)

    def plan(self, state: Ownership) -> list[int]:
        return list(np.argsort(-densities(self.cover, state.load), kind="stable").tolist())


def turns(incumbent: Incumbent, resources: Resources) -> Turns:
    return anneal(CoverOwnership, incumbent, resources)


def warm() -> None:
    cover = CoverForm([1, 2], [(), ()], [(0, 1)], [1], [1])
    next(turns(Incumbent(cover, [0, 1]), Resources(Clock())))


@kernel
def _try_moves(
    cover: CoverArrays, state: Ownership, temperature: float, moves: int, random: Array, stop: Array
) -> None:
    for _ in range(moves):
        if shared_read(stop):
            return
        group = random_below(random, len(cover.weight))
        members = row(cover.members, group)
        taker = members[random_below(random, len(members))]
        if taker != state.owner[group]:
            count = _choose_sets(cover, state, group, taker, random_below(random, _KINDS))
            _try_move(cover, state, state.taken[:count], taker, allowed_rise(temperature, random))


@inner
def _choose_sets(cover: CoverArrays, state: Ownership, group: int, taker: int, kind: int) -> int:
    """Lists what `taker` takes along with `group`, and returns how many sets that is."""
    if kind == _ONE_SET:
        state.taken[0] = group
        return 1
    count, rival = 0, state.owner[group]
    rival_load, rival_cost = state.load[rival], cover.cost[rival]
    for other in row(cover.sets_of, taker):
        owner = state.owner[other]
        state.taken[count] = other
        if kind == _OF_ONE_OWNER:
            count += owner == rival
        else:
            count += (owner != taker) & (state.load[owner] * rival_cost <= rival_load * cover.cost[owner])
    return count


@inner
def _tally(cover: CoverArrays, state: Ownership, taken: Array, taker: int) -> int:
    """Works out how the loads would change, and returns how many do."""
    state.touched[0], count = taker, 1
    for group in taken:
        owner = state.owner[group]
        state.touched[count] = owner
        count += state.change[owner] == 0
        state.change[owner] -= cover.weight[group]
        state.change[taker] += cover.weight[group]
    return count


@inner
def _least_rise(cover: CoverArrays, state: Ownership, touched: Array) -> float:
    """The objective is a convex quadratic in how many elements there are of each sort. This is its tangent."""
    rise = 0.0
    for element in touched:
        cost, load, change = cover.cost[element], state.load[element], state.change[element]
        rise += delay(state.levels, cost, load + change) - delay(state.levels, cost, load) + cost * change / 2
    return rise


@inner
def _shift_loads(cover: CoverArrays, state: Ownership, touched: Array, direction: float) -> float:
    rise = 0.0
    for element in touched:
        old = state.load[element]
        state.load[element] += direction * state.change[element]
        rise += reload(state.levels, cover.cost[element], old, state.load[element])
    return rise


@inner
def _try_move(cover: CoverArrays, state: Ownership, taken: Array, taker: int, allowed: float) -> None:
    """Makes the move if the objective rises by at most `allowed`."""
    touched = state.touched[: _tally(cover, state, taken, taker)]
    if _least_rise(cover, state, touched) <= allowed:
        rise = _shift_loads(cover, state, touched, 1.0)
        if rise <= allowed:
            state.value[0] += rise
            for group in taken:
                state.owner[group] = taker
        else:
            _shift_loads(cover, state, touched, -1.0)
    for element in touched:
        state.change[element] = 0

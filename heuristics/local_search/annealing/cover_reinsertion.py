"""Annealing for any cover: a move takes an element out of the order, and puts it back.

One sweep prices all its places, and the new one is drawn with Boltzmann's odds (a heat bath), so no move is rejected.
"""

import math
from typing import NamedTuple

import numpy as np

from heuristics.local_search.annealing.driver import Footprint, Neighbourhood, anneal
from orcp.compiled.intrinsics import shared_read
from orcp.compiled.kernels import Array, inner, kernel, random_below, random_unit, row, zeros
from orcp.compiled.running import Resources, Turns
from orcp.forms.arrays import CoverArrays
from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Incumbent
from orcp.problems.clock import Clock

_FIRST_SWEEPS = 300  # moves for each element: the exact engines set their multipliers from the result
_HOT, _COLD = 6.0, 0.3  # in units of a weight times a cost
_OUT_OF_REACH = 10  # temperatures; a place that is worse by more is never drawn
_FIRST, _LAST = range(2)  # the columns of `window`


class ElementOrder(NamedTuple):
    element: Array  # at each place
    place: Array
    gain: Array  # the weight that each element covers where it stands
    best: Array  # the best order so far
    excess: Array  # one cell: by how much this order is worse than the best
    window: Array  # for each set of the moving element: it covers that set from any place in (first, last]
    odds: Array  # of each place and those before it
    change: Array  # in the moving element's gain, from one place to the next
    value_at: Array  # each place, relative to the first
    places: Array  # of one set's members


class CoverReinsertion(Neighbourhood[CoverForm, ElementOrder]):
    """Elements that cost nothing and wait for nothing go first in a plan. The sets that they cover are left out."""

    def __init__(self, form: CoverForm, incumbent: Incumbent) -> None:
        whole = CoverArrays.of(form)
        self.is_free = (whole.cost == 0) & (whole.after_all.sizes == 0)
        free_members = np.add.reduceat(self.is_free[whole.members.entry], whole.members.start[:-1], dtype=np.int64)
        self.cover = whole.with_sets(np.flatnonzero(free_members < whole.need)).by_size()
        sizes = self.cover.members.sizes
        members_read = float(sizes @ (sizes * self.cover.need)) / form.size
        self.first_moves = _FIRST_SWEEPS * form.size
        self.seconds_a_move = 2e-7 + 9e-9 * form.size + 4e-9 * members_read

    @staticmethod
    def footprint(form: CoverForm) -> Footprint:
        return Footprint(100 * (form.size + len(form.members)) + 24 * form.memberships, 40 * form.terms)

    def start(self, plan: list[int]) -> ElementOrder:
        cover, size = self.cover, len(plan)
        element = np.array(plan, np.int64)
        place = np.argsort(element)
        holder = np.repeat(np.arange(len(cover.need)), cover.members.sizes)
        places_in_order = np.sort(holder * size + place[cover.members.entry]) % size  # set by set
        gain = np.zeros(size, np.int64)
        np.add.at(gain, element[places_in_order[cover.members.start[:-1] + cover.need - 1]], cover.weight)
        room = zeros("excess", 1) | zeros("window", len(cover.need), 2) | zeros("change value_at places", size + 1)
        return ElementOrder(element, place, gain, best=element.copy(), odds=np.zeros(size), **room)

    def temperatures(self, start: ElementOrder) -> tuple[float, float]:
        weight, cost = self.cover.weight, self.cover.cost
        small = max(1.0, float(np.quantile(weight, 0.25) * np.quantile(cost, 0.25)))
        return _HOT * float(weight.mean() * cost.mean()), _COLD * small

    def try_moves(self, state: ElementOrder, temperature: float, moves: int, random: Array, stop: Array) -> None:
        _try_moves(self.cover, state, temperature, moves, random, stop)

    def plan(self, state: ElementOrder) -> list[int]:
        return list(state.best[np.argsort(~self.is_free[state.best], kind="stable")].tolist())


def turns(incumbent: Incumbent, resources: Resources) -> Turns:
    return anneal(CoverReinsertion, incumbent, resources)


def warm() -> None:
    cover = CoverForm([1, 2], [(), ()], [(0, 1)], [1], [1])
    next(turns(Incumbent(cover, [0, 1]), Resources(Clock())))


@kernel
def _try_moves(
    cover: CoverArrays, order: ElementOrder, temperature: float, moves: int, random: Array, stop: Array
) -> None:
    for _ in range(moves):
        if shared_read(stop):
            return
        element = random_below(random, len(order.element))
        old = order.place[element]
        _take_out(cover, order, element)
        new = _drawn_place(cover, order, element, temperature, random)
        _put_in(cover, order, element, new)
        order.excess[0] += order.value_at[new] - order.value_at[old]
        if order.excess[0] < 0:
            order.excess[0] = 0
            for place in range(len(order.best)):
                order.best[place] = order.element[place]


@inner
def _take_out(cover: CoverArrays, order: ElementOrder, element: int) -> None:
    size, old = len(order.element), order.place[element]
    for place in range(old, size - 1):
        order.element[place] = order.element[place + 1]
    for other in range(size):
        order.place[other] -= order.place[other] > old
    order.element[size - 1] = element  # there it stands for the sets that cannot do without it
    order.change[:] = 0
    for group in row(cover.sets_of, element):
        first, last = _window(cover, order, group, element)
        order.window[group, _FIRST], order.window[group, _LAST] = first, last
        order.change[first + 1] += cover.weight[group]
        order.change[last + 1] -= cover.weight[group]
        order.gain[_coverer(order, element, old, first, last)] -= cover.weight[group]
        order.gain[order.element[last]] += cover.weight[group]


@inner
def _window(cover: CoverArrays, order: ElementOrder, group: int, element: int) -> tuple[int, int]:
    """The places of the other members that bring the set within one of its need, and up to it."""
    need, places = cover.need[group], order.places
    known = 0
    for member in row(cover.members, group):
        if member != element:
            place = order.place[member]
            for rank in range(known):  # the `need` least, in order
                places[rank], place = min(places[rank], place), max(places[rank], place)
            places[known] = place
            known = min(known + 1, need)
    first = places[need - 2] if need > 1 else -1
    last = places[need - 1] if known == need else len(order.element) - 1
    return first, last


@inner
def _coverer(order: ElementOrder, element: int, place: int, first: int, last: int) -> int:
    """Which element covers a set with this window, if the moving one stands at `place`."""
    if place <= first:
        return int(order.element[first])
    return element if place <= last else int(order.element[last])


@inner
def _drawn_place(cover: CoverArrays, order: ElementOrder, element: int, temperature: float, random: Array) -> int:
    """Passing another element costs its cost times our gain, and saves our cost times its gain."""
    low, high = 0, len(order.element) - 1
    gain = value = 0
    for place in range(high):
        other = order.element[place]
        gain += order.change[place]
        value += cover.cost[other] * gain - cover.cost[element] * order.gain[other]
        order.value_at[place + 1] = value
    for earlier in row(cover.after_all, element):
        low = max(low, order.place[earlier] + 1)
    for later in row(cover.successors, element):
        high = min(high, order.place[later])
    least, odds = order.value_at[low], 0.0
    for place in range(low, high + 1):
        least = min(least, order.value_at[place])
    reach = least + int(_OUT_OF_REACH * temperature)
    for place in range(low, high + 1):
        if order.value_at[place] <= reach:
            odds += math.exp((least - order.value_at[place]) / temperature) if order.value_at[place] > least else 1.0
        order.odds[place] = odds
    drawn = odds * random_unit(random)
    while order.odds[low] < drawn:
        low += 1
    return low


@inner
def _put_in(cover: CoverArrays, order: ElementOrder, element: int, new: int) -> None:
    for group in row(cover.sets_of, element):
        first, last = order.window[group, _FIRST], order.window[group, _LAST]
        order.gain[order.element[last]] -= cover.weight[group]
        order.gain[_coverer(order, element, new, first, last)] += cover.weight[group]
    for place in range(len(order.element) - 1, new, -1):
        order.element[place] = order.element[place - 1]
    for other in range(len(order.element)):
        order.place[other] += order.place[other] >= new
    order.element[new], order.place[element] = element, new

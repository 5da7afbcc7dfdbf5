"""The first solution of both engines: annealing that takes an element out, and draws its new place by its cost."""

import math
from typing import NamedTuple

import numpy as np

from orcp.compiled.kernels import Array, inner, kernel, random_below, random_state, random_unit
from orcp.compiled.running import Resources, in_threads
from orcp.forms.incumbent import Incumbent
from orcp.search.covers.arrays import CoverArrays, row

_STAGES = 40
_HOT, _COLD = 6.0, 0.3  # in units of a weight times a cost
_OUT_OF_REACH = 10  # temperatures; a place that is worse by more is never drawn


class _Order(NamedTuple):
    element: Array  # at each place
    place: Array
    gain: Array  # the weight that each element covers where it stands
    window: Array  # for each set of the moving element: it covers that set from any place in (first, last]
    change: Array  # in the moving element's gain, from one place to the next
    value: Array  # of each place, relative to the first
    odds: Array
    places: Array  # of one set's members


def anneal(
    cover: CoverArrays, incumbent: Incumbent, resources: Resources, sweeps: int, runs: int, first: list[int]
) -> None:
    """Each run moves every element `sweeps` times. The elements are those of `incumbent`, which does `first` first."""
    size = len(cover.cost)
    hot = _HOT * float(cover.weight.mean() * cover.cost.mean())
    cold = _COLD * max(1.0, float(np.quantile(cover.weight, 0.25) * np.quantile(cover.cost, 0.25)))
    start = np.array(incumbent.plan)

    def run(number: int) -> None:
        order, random = _order_of(cover, start), random_state(resources.seed * 1_000_003 + sweeps + number)
        best, progress = start.copy(), np.zeros(2, np.int64)
        moves, at_once = sweeps * size // _STAGES + 1, 1 + 2_000_000 // (size + len(cover.members.entry) // 8)
        for temperature in np.geomspace(hot, cold, _STAGES):
            for done in range(0, moves, at_once):
                if not resources.clock.expired and not incumbent.closed:
                    _move(cover, order, min(at_once, moves - done), temperature, random, progress, best)
        incumbent.offer([*first, *(element for element in best.tolist() if element not in first)])

    in_threads(run, range(runs), resources.threads)
    resources.clock.check()


def _order_of(cover: CoverArrays, elements: Array) -> _Order:
    size, place = len(elements), np.argsort(elements)
    gain = np.zeros(size, np.int64)
    for members, need, weight in zip(
        np.split(cover.members.entry, cover.members.start[1:-1]), cover.need, cover.weight
    ):
        gain[elements[np.sort(place[members])[need - 1]]] += weight
    change, value, places = np.zeros((3, size + 1), np.int64)
    return _Order(
        elements.copy(), place, gain, np.zeros((len(cover.need), 2), np.int64), change, value, np.zeros(size), places
    )


@kernel
def _move(
    cover: CoverArrays, order: _Order, moves: int, temperature: float, random: Array, progress: Array, best: Array
) -> None:
    """`progress` has the current value and the best, both relative to the first."""
    for _ in range(moves):
        element = random_below(random, len(best))
        old = order.place[element]
        _take_out(cover, order, element)
        new = _drawn_place(cover, order, element, temperature, random)
        _put_in(cover, order, element, new)
        progress[0] += order.value[new] - order.value[old]
        if progress[0] < progress[1]:
            progress[1] = progress[0]
            for place in range(len(best)):
                best[place] = order.element[place]


@inner
def _take_out(cover: CoverArrays, order: _Order, element: int) -> None:
    size, old = len(order.element), order.place[element]
    for place in range(old, size - 1):
        order.element[place] = order.element[place + 1]
    for other in range(size):
        order.place[other] -= order.place[other] > old
    order.element[size - 1] = element  # there it stands for the sets that cannot do without it
    order.change[:] = 0
    for group in row(cover.sets_of, element):
        first, last = _window(cover, order, group, element)
        order.window[group, 0], order.window[group, 1] = first, last
        order.change[first + 1] += cover.weight[group]
        order.change[last + 1] -= cover.weight[group]
        order.gain[_coverer(order, element, old, first, last)] -= cover.weight[group]
        order.gain[order.element[last]] += cover.weight[group]


@inner
def _window(cover: CoverArrays, order: _Order, group: int, element: int) -> tuple[int, int]:
    """The places of the other members that bring the set within one of its need, and up to it."""
    need, places, known = cover.need[group], order.places, 0
    for member in row(cover.members, group):
        if member != element:
            place = order.place[member]
            for rank in range(known):  # the `need` least, in order
                places[rank], place = min(places[rank], place), max(places[rank], place)
            places[known] = place
            known = min(known + 1, need)
    return places[need - 2] if need > 1 else -1, places[need - 1] if known == need else len(order.element) - 1


@inner
def _coverer(order: _Order, element: int, place: int, first: int, last: int) -> int:
    return order.element[first] if place <= first else element if place <= last else order.element[last]


@inner
def _drawn_place(cover: CoverArrays, order: _Order, element: int, temperature: float, random: Array) -> int:
    """Passing another element costs its cost times our gain, and saves our cost times its gain."""
    low, high = 0, len(order.element) - 1
    gain = value = 0
    for place in range(high):
        other = order.element[place]
        gain += order.change[place]
        value += cover.cost[other] * gain - cover.cost[element] * order.gain[other]
        order.value[place + 1] = value
    for earlier in row(cover.after_all, element):
        low = max(low, order.place[earlier] + 1)
    for later in row(cover.successors, element):
        high = min(high, order.place[later])
    least, odds = order.value[low], 0.0
    for place in range(low, high + 1):
        least = min(least, order.value[place])
    reach = least + int(_OUT_OF_REACH * temperature)
    for place in range(low, high + 1):
        if order.value[place] <= reach:
            odds += math.exp((least - order.value[place]) / temperature) if order.value[place] > least else 1.0
        order.odds[place] = odds
    drawn = odds * random_unit(random)
    while order.odds[low] < drawn:
        low += 1
    return low


@inner
def _put_in(cover: CoverArrays, order: _Order, element: int, new: int) -> None:
    for group in row(cover.sets_of, element):
        first, last = order.window[group, 0], order.window[group, 1]
        order.gain[order.element[last]] -= cover.weight[group]
        order.gain[_coverer(order, element, new, first, last)] += cover.weight[group]
    for place in range(len(order.element) - 1, new, -1):
        order.element[place] = order.element[place - 1]
    for other in range(len(order.element)):
        order.place[other] += order.place[other] >= new
    order.element[new], order.place[element] = element, new

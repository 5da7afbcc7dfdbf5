"""Annealing for a shop in which one order serves all machines: a move swaps two jobs, or moves one.

Either changes the loads of all positions in between by one vector: the work that enters less the work that leaves.
Machines here are the shop's virtual machines, so release dates need no further care.
"""

from typing import NamedTuple

import numpy as np

from heuristics.local_search.annealing.driver import Footprint, Neighbourhood, allowed_rise, anneal
from orcp.compiled.intrinsics import shared_read
from orcp.compiled.kernels import Array, inner, kernel, random_below, zeros
from orcp.compiled.running import Resources, Turns
from orcp.forms.arrays import VirtualMachines
from orcp.forms.incumbent import Incumbent
from orcp.forms.shop import ShopForm
from orcp.problems.clock import Clock

_LEAST_REACH, _MOST_REACH = 12, 50  # a move spans a quarter of the order at most, within these limits
_HOT, _COLD = 1.0, 0.07  # in units of `typical_change`
_NO_JOB = -1  # an added row of `work`, which is empty
_ONLY_ADVANCES, _ONLY_DELAYS = 0, 1  # the other two kinds of move do both, which is a swap


class LoadedOrder(NamedTuple):
    order: Array
    load: Array  # of each machine, before each position
    end: Array  # of each position
    critical: Array  # a machine that ends only then
    best: Array  # the best order so far
    excess: Array  # one cell: by how much `order` is worse than `best`


def typical_change(shop: ShopForm) -> float:
    """What a move between neighbours tends to cost."""
    return float(np.std(shop.duration) or np.max(shop.duration)) * float(np.mean(shop.weight))


class ShopOrder(Neighbourhood[ShopForm, LoadedOrder]):
    def __init__(self, form: ShopForm, incumbent: Incumbent) -> None:
        shop = VirtualMachines.of(form)
        # Time is stretched, so that a trace of work can make the release of an empty operation count.
        stretch, trace = form.size, int(form.has_releases)
        work = np.maximum(shop.work * stretch, trace) * shop.carries
        self.shop = shop._replace(work=np.vstack([work, np.zeros_like(shop.date)]), date=shop.date * stretch)
        self.unit = typical_change(form) * stretch
        self.reach = min(form.size - 1, int(np.clip(form.size // 4, _LEAST_REACH, _MOST_REACH)))
        self.first_moves = 8000 * form.size
        self.seconds_a_move = 4e-8 + 4e-9 * self.reach + 1.5e-9 * len(shop.date)

    @staticmethod
    def footprint(form: ShopForm) -> Footprint:
        cells = form.size * len(form.virtual_machines)
        return Footprint(8 * cells + 64 * form.size, 56 * cells)

    def start(self, plan: list[int]) -> LoadedOrder:
        order = np.array(plan, np.int64)
        room = zeros("end critical", len(order)) | zeros("excess", 1)
        state = LoadedOrder(order, np.zeros_like(self.shop.work), best=order.copy(), **room)
        _refresh(self.shop, state, 0, len(order) - 1)
        return state

    def temperatures(self, start: LoadedOrder) -> tuple[float, float]:
        return _HOT * self.unit, _COLD * self.unit

    def try_moves(self, state: LoadedOrder, temperature: float, moves: int, random: Array, stop: Array) -> None:
        _try_moves(self.shop, state, self.reach, temperature, moves, random, stop)

    def plan(self, state: LoadedOrder) -> list[int]:
        return list(state.best.tolist())


def turns(incumbent: Incumbent, resources: Resources) -> Turns:
    return anneal(ShopOrder, incumbent, resources)


def warm() -> None:
    shop = ShopForm([[1], [2]], [[1], [0]], [1, 1], machines=1, preemptive=True)
    next(turns(Incumbent(shop, [0, 1]), Resources(Clock())))


@inner
def _makespan(load: Array, entering: Array, leaving: Array, date: Array) -> int:
    makespan = 0
    for machine in range(len(load)):
        work = load[machine] + entering[machine] - leaving[machine]
        makespan = max(makespan, work + date[machine] if work else 0)
    return makespan


@kernel
def _refresh(shop: VirtualMachines, state: LoadedOrder, first: int, last: int) -> None:
    """Brings these positions up to date with the order."""
    for position in range(first, last + 1):
        before, through = state.load[position], state.load[position + 1]
        work = shop.work[state.order[position]]
        end = critical = 0
        for machine in range(len(work)):
            through[machine] = load = before[machine] + work[machine]
            if load and load + shop.date[machine] > end:
                end, critical = load + shop.date[machine], machine
        state.end[position], state.critical[position] = end, critical


@inner
def _change(
    shop: VirtualMachines, state: LoadedOrder, first: int, last: int, delays: bool, advances: bool, allowed: float
) -> int:
    """What it costs to delay the job at `first` to `last`, to advance the one at `last` to `first`, or both.

    It starts from an estimate in which the critical machines stay critical. That is too low, unless such a machine is
    left empty, so the work ends as soon as the corrections take it above `allowed`.
    """
    early, late = state.order[first], state.order[last]
    nothing = shop.work[_NO_JOB]
    leaving = shop.work[early if delays else _NO_JOB]
    entering = shop.work[late if advances else _NO_JOB]
    change = shop.weight[early] * (state.end[last] - state.end[first]) if delays else 0
    if advances:
        change += shop.weight[late] * (_makespan(state.load[first], entering, nothing, shop.date) - state.end[last])
    for position in range(first + delays, last + 1 - advances):
        machine = state.critical[position]
        change += shop.weight[state.order[position]] * (entering[machine] - leaving[machine])
    for position in range(first + delays, last + 1 - advances):
        if change > allowed:
            break
        machine = state.critical[position]
        estimate = state.end[position] + entering[machine] - leaving[machine]
        end = _makespan(state.load[position + 1], entering, leaving, shop.date)
        change += shop.weight[state.order[position]] * (end - estimate)
    return int(change)


@inner
def _rearrange(order: Array, first: int, last: int, delays: bool, advances: bool) -> None:
    early, late = order[first], order[last]
    if not advances:
        for position in range(first, last):
            order[position] = order[position + 1]
    if not delays:
        for position in range(last, first, -1):
            order[position] = order[position - 1]
    if delays:
        order[last] = early
    if advances:
        order[first] = late


@kernel
def _try_moves(
    shop: VirtualMachines, state: LoadedOrder, reach: int, temperature: float, moves: int, random: Array, stop: Array
) -> None:
    """No move spans more than `reach` positions, which must be fewer than there are."""
    for _ in range(moves):
        if shared_read(stop):
            return
        span = 1 + random_below(random, reach)
        first = random_below(random, len(state.order) - span)
        last = first + span
        kind = random_below(random, 4)
        delays, advances = kind != _ONLY_ADVANCES, kind != _ONLY_DELAYS
        allowed = allowed_rise(temperature, random)
        change = _change(shop, state, first, last, delays, advances, allowed)
        if change <= allowed:
            _rearrange(state.order, first, last, delays, advances)
            _refresh(shop, state, first, last)
            state.excess[0] += change
            if state.excess[0] < 0:
                state.excess[0] = 0
                for position in range(len(state.order)):
                    state.best[position] = state.order[position]

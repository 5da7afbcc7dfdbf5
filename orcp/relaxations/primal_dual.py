"""The primal-dual method of Mastrolilli, Queyranne, Schulz, Svensson and Uhan (2010), in O(n (n + m)).

It builds an order from the back, together with multipliers for the completion-time LP.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from operator import sub

import numpy as np

from orcp.forms.shop import ShopForm
from orcp.problems.clock import Clock

_FEWEST_JOBS_FOR_ARRAYS = 100  # below, a call of numpy costs more than the loop that it saves
_Step = tuple[int, int, int]  # the job that goes last, the busiest machine, and its row's multiplier


@dataclass(frozen=True)
class Duals:
    order: list[int]
    machine: list[int]  # for each prefix of the order, the machine whose row has a multiplier
    multiplier: list[int]  # in units of 1 / scale
    scale: int


def primal_dual(shop: ShopForm, clock: Clock) -> Duals:
    """On the busiest machine, the job with the least unused weight for its work goes last.

    A job released after half of that machine's load goes last without a row (Ahmadi et al. 2017).
    Multipliers are rounded down on a fine grid, which keeps them feasible and their digits few.
    """
    scale = 2**32 * max(1, shop.horizon)
    steps = list((_in_lists if shop.size < _FEWEST_JOBS_FOR_ARRAYS else _in_arrays)(shop, scale, clock))
    order, machines, multipliers = ([step[part] for step in reversed(steps)] for part in range(3))
    return Duals(order, machines, multipliers, scale)


def _in_lists(shop: ShopForm, scale: int, clock: Clock) -> Iterator[_Step]:
    clock.check()
    unused, date = [weight * scale for weight in shop.weight], list(map(max, shop.release))
    columns = list(zip(*shop.duration))
    load, left = list(map(sum, columns)), list(range(shop.size))
    while left:
        machine = load.index(max(load))
        last, multiplier = max(left, key=date.__getitem__), 0
        if load[machine] > 0 and 2 * date[last] <= load[machine]:
            work = columns[machine]
            multiplier, last = min([(unused[job] // work[job], job) for job in left if work[job]])
            for job in left:
                unused[job] -= multiplier * work[job]
        yield last, machine, multiplier
        load = list(map(sub, load, shop.duration[last]))
        left.remove(last)


def _in_arrays(shop: ShopForm, scale: int, clock: Clock) -> Iterator[_Step]:
    duration = np.array(shop.duration, object).reshape(shop.size, shop.machines)
    unused = np.array(shop.weight, object) * scale
    date = np.array([max(dates) for dates in shop.release], object)
    load, left = duration.sum(axis=0), np.arange(shop.size)
    while len(left):
        clock.check()
        machine = int(load.argmax())
        last, multiplier = left[date[left].argmax()], 0
        if load[machine] > 0 and 2 * date[last] <= load[machine]:
            users = left[duration[left, machine] > 0]
            ratios = unused[users] // duration[users, machine]
            last, multiplier = users[ratios.argmin()], ratios.min()
            unused[users] -= multiplier * duration[users, machine]
        yield int(last), machine, multiplier
        load, left = load - duration[last], left[left != last]

"""The primal-dual method of Mastrolilli, Queyranne, Schulz, Svensson and Uhan (2010), in O(n (n + m)).

It builds an order from the back, together with multipliers for the completion-time LP.
"""

from dataclasses import dataclass

import numpy as np

from orcp.forms.shop import ShopForm
from orcp.problems.clock import Clock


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
    duration = np.array(shop.duration, object).reshape(shop.size, shop.machines)
    unused = np.array(shop.weight, object) * scale
    date = np.array([max(dates) for dates in shop.release], object)
    load, left = duration.sum(axis=0), np.arange(shop.size)
    steps = []
    while len(left):
        clock.check()
        machine, last, price = int(load.argmax()), left[date[left].argmax()], 0
        if load[machine] > 0 and 2 * date[last] <= load[machine]:
            users = left[duration[left, machine] > 0]
            prices = unused[users] // duration[users, machine]
            last, price = users[prices.argmin()], prices.min()
            unused[users] -= price * duration[users, machine]
        steps.append((int(last), machine, price))
        load, left = load - duration[last], left[left != last]
    order, machines, multipliers = ([step[part] for step in reversed(steps)] for part in range(3))
    return Duals(order, machines, multipliers, scale)

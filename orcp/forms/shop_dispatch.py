"""List scheduling for a shop that cannot preempt: no machine waits for a job that is not yet released."""

import heapq
from collections.abc import Sequence

from orcp.forms.shop import ShopForm


def without_waiting(shop: ShopForm, order: Sequence[int]) -> list[int]:
    """The plan in which a free machine starts the first released operation of `order`."""
    if not shop.is_nonpreemptive:
        return list(order)
    plan = []
    for machine in range(shop.machines):
        arrivals = sorted(((shop.release[job][machine], rank) for rank, job in enumerate(order)), reverse=True)
        ready: list[int] = []
        now = 0
        while arrivals or ready:
            now = now if ready else max(now, arrivals[-1][0])
            while arrivals and arrivals[-1][0] <= now:
                heapq.heappush(ready, arrivals.pop()[1])
            job = order[heapq.heappop(ready)]
            plan.append(job * shop.machines + machine)
            now += shop.duration[job][machine]
    return plan

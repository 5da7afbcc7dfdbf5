"""The density greedy on a cover: next comes the element that covers most weight for its cost."""

import heapq
from collections.abc import Sequence

from orcp.forms.cover import CoverForm

_SHARES = 720_720  # divisible by every need up to 16


def greedy_order(cover: CoverForm, prefix: Sequence[int] = ()) -> list[int]:
    """`prefix`, completed greedily, in O(memberships log n) time for needs of 1.

    A set that lacks k elements offers each of them 1/k of its weight. That has no guarantee.
    """
    scale = _SHARES if cover.has_needs else 1
    lacking = list(cover.need)
    offer = [weight * scale // need for weight, need in zip(cover.weight, lacking)]
    gain = [sum([offer[group] for group in groups]) for groups in cover.sets_of]
    waiting = [len(before) for before in cover.after_all]  # -1 once placed
    size, cost = cover.size, cover.cost
    fineness = max([1, *cost]) ** 2  # as in `Densities`, but whole throughout
    unbeatable = 1 + scale * sum(cover.weight) * fineness
    order: list[int] = []

    def entry(element: int) -> int:
        """Density and index in one integer, which a heap compares far faster than a pair."""
        return element - size * (gain[element] * fineness // cost[element] if cost[element] else unbeatable)

    def place(element: int) -> list[int]:
        """Returns the elements that became available or more attractive."""
        order.append(element)
        waiting[element] = -1
        raised = list(cover.successors[element])
        for later in raised:
            waiting[later] -= 1
        for group in cover.sets_of[element]:
            if lacking[group]:
                lacking[group] -= 1
                change = (lacking[group] and cover.weight[group] * scale // lacking[group]) - offer[group]
                offer[group] += change
                for member in cover.members[group]:
                    gain[member] += change
                if change > 0:
                    raised += cover.members[group]
        return raised

    for element in prefix:
        place(element)
    heap = sorted(entry(element) for element, count in enumerate(waiting) if not count)
    while heap:
        stored = heapq.heappop(heap)
        if waiting[element := stored % size]:
            continue
        if (current := entry(element)) != stored:
            heapq.heappush(heap, current)
            continue
        for other in place(element):
            if not waiting[other]:
                heapq.heappush(heap, entry(other))
    return order

"""A cover in indices and integers, and its two-way link to scheduling."""

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from orcp.forms.network import Lists, Network, inverted, plain_condition, ranks


@dataclass(frozen=True, eq=False)
class CoverForm:
    cost: Sequence[int]
    after_all: Lists
    members: Lists
    need: Sequence[int]
    weight: Sequence[int]

    @property
    def size(self) -> int:
        return len(self.cost)

    @cached_property
    def sets_of(self) -> list[list[int]]:
        return inverted(self.members, self.size)

    @cached_property
    def successors(self) -> list[list[int]]:
        return inverted(self.after_all, self.size)

    @cached_property
    def memberships(self) -> int:
        return sum(map(len, self.members))

    @cached_property
    def terms(self) -> int:
        """The length of the input, which time estimates go by."""
        return self.size + len(self.members) + self.memberships + sum(map(len, self.after_all))

    @cached_property
    def has_precedence(self) -> bool:
        return any(self.after_all)

    @cached_property
    def has_needs(self) -> bool:
        return any(need > 1 for need in self.need)

    @cached_property
    def has_equal_costs(self) -> bool:
        return len(set(self.cost)) <= 1 and all(self.cost)

    @cached_property
    def has_unit_costs(self) -> bool:
        return set(self.cost) <= {1}

    @property
    def is_set_cover(self) -> bool:
        """Min-sum or pipelined set cover: one element covers a set, and any order is allowed."""
        return not self.has_precedence and not self.has_needs

    @property
    def ceiling(self) -> int:
        return max(1, sum(self.cost)) * max(1, sum(self.weight))

    @cached_property
    def network(self) -> Network:
        """The same problem on one machine: the elements first, then a zero-length job for each set."""
        count = len(self.members)
        sets = [plain_condition((), members, need) for members, need in zip(self.members, self.need)]
        return Network(
            duration=[*self.cost, *[0] * count],
            weight=[*[0] * self.size, *self.weight],
            release=[0] * (self.size + count),
            after_all=[*self.after_all, *(condition[0] for condition in sets)],
            after_any=[*[()] * self.size, *(condition[1] for condition in sets)],
            need=[*[0] * self.size, *(condition[2] for condition in sets)],
        )

    def covering_positions(self, order: Sequence[int]) -> list[int]:
        """For each set, the position in `order` of the element that covers it."""
        rank = ranks(order, self.size).__getitem__
        return [
            min(map(rank, members)) if need == 1 else sorted(map(rank, members))[need - 1]
            for members, need in zip(self.members, self.need)
        ]

    def cost_to_cover_all(self, order: Sequence[int]) -> int:
        return sum(self.cost[element] for element in order[: max(self.covering_positions(order), default=0) + 1])

    def value(self, order: Sequence[int]) -> int:
        spent, total = [], 0
        for element in order:
            total += self.cost[element]
            spent.append(total)
        return sum(weight * spent[at] for weight, at in zip(self.weight, self.covering_positions(order)))

    def completed(self, priority: Iterable[int]) -> list[int]:
        """All elements, as close to `priority` as precedence allows; those it leaves out come last."""
        rank = ranks(priority, self.size)
        if not self.has_precedence:
            return sorted(range(self.size), key=rank.__getitem__)
        waiting = [len(before) for before in self.after_all]
        ready = sorted((rank[element], element) for element, count in enumerate(waiting) if not count)
        order = []
        while ready:
            element = heapq.heappop(ready)[1]
            order.append(element)
            for later in self.successors[element]:
                waiting[later] -= 1
                if not waiting[later]:
                    heapq.heappush(ready, (rank[later], later))
        return order


def cover_within(network: Network) -> tuple[CoverForm, list[int]] | None:
    """The cover that a sequencing problem spells out, if it does, and the job behind each element.

    Zero-length jobs that wait for others and enable nothing are sets. A weighted element also gets a
    set of its own.
    """
    if not network.is_sequencing:
        return None
    is_set = [
        not network.duration[job] and bool(network.predecessors(job)) and not network.successors(job)
        for job in range(network.size)
    ]
    jobs = [job for job in range(network.size) if not is_set[job]]
    element = ranks(jobs, network.size)
    members, need, weight = [], [], []
    for job in range(network.size):
        if network.need[job] and (network.after_all[job] or not is_set[job]):
            return None
        if network.weight[job]:
            group = network.predecessors(job) if is_set[job] else (job,)
            members.append([element[other] for other in group])
            need.append(network.need[job] or len(group))
            weight.append(network.weight[job])
    after_all = [[element[before] for before in network.after_all[job]] for job in jobs]
    return CoverForm([network.duration[job] for job in jobs], after_all, members, need, weight), jobs

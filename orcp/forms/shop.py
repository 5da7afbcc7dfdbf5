"""A concurrent open shop in indices and integers."""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, compress, product
from operator import add

from orcp.forms.network import Lists

Stretch = tuple[int, int, int, int]  # job, machine, start, end


@dataclass(frozen=True, eq=False)
class ShopForm:
    """`duration` and `release` have a row for each job.

    A plan is an order of the jobs, which every machine uses as its priority list. That loses nothing
    unless the shop `is_nonpreemptive`; then a plan is an order of the operations, job * machines + machine.
    """

    duration: Lists
    release: Lists
    weight: Sequence[int]
    machines: int
    preemptive: bool
    # Pairs (a, b) such that some optimal order has every a before its b. Engines may rely on them.
    precedes: Sequence[tuple[int, int]] = ()

    @property
    def size(self) -> int:
        return len(self.weight)

    @cached_property
    def terms(self) -> int:
        """The length of the input, which time estimates go by."""
        return self.size * self.machines

    @cached_property
    def has_releases(self) -> bool:
        return any(map(any, self.release))

    @property
    def has_one_release_a_job(self) -> bool:
        return all(len(set(dates)) == 1 for dates in self.release)

    @cached_property
    def is_nonpreemptive(self) -> bool:
        """Whether the ban on preemption can matter, so that machines may need different orders."""
        return not self.preemptive and self.has_releases and any(max(row) > 1 for row in self.duration)

    @cached_property
    def virtual_machines(self) -> list[tuple[int, int]]:
        """Pairs of a machine and a release date. Each *carries* the machine's operations from that date on.

        With preemption, a set of jobs can end as soon as the date plus the load of each one that carries any of them.
        """
        return sorted({(machine, date) for dates in self.release for machine, date in enumerate(dates)})

    @cached_property
    def horizon(self) -> int:
        loads = map(sum, zip(*self.duration))
        return max(map(max, self.release), default=0) + max(loads, default=0)

    @property
    def ceiling(self) -> int:
        return max(1, self.horizon) * max(1, sum(self.weight))

    @cached_property
    def earliest_end(self) -> list[int]:
        return [max(map(sum, zip(*rows))) for rows in zip(self.duration, self.release)]

    def plan(self, order: Sequence[int]) -> list[int]:
        """The plan in which every machine takes the jobs in this order."""
        if not self.is_nonpreemptive:
            return list(order)
        return [job * self.machines + machine for job in order for machine in range(self.machines)]

    def stretches(self, plan: Sequence[int]) -> Iterator[Stretch]:
        if self.is_nonpreemptive:
            return self._unbroken(divmod(operation, self.machines) for operation in plan)
        if self.has_releases:
            return chain.from_iterable(self._preempting(plan, machine) for machine in range(self.machines))
        return self.strictly_in_order(plan)

    def strictly_in_order(self, order: Sequence[int]) -> Iterator[Stretch]:
        """Every machine waits for the next job of the order, and never preempts."""
        return self._unbroken(product(order, range(self.machines)))

    def _unbroken(self, operations: Iterable[tuple[int, int]]) -> Iterator[Stretch]:
        free = [0] * self.machines
        for job, machine in operations:
            if length := self.duration[job][machine]:
                start = max(free[machine], self.release[job][machine])
                free[machine] = start + length
                yield job, machine, start, start + length

    def _preempting(self, order: Sequence[int], machine: int) -> Iterator[Stretch]:
        duration, release = ([row[machine] for row in rows] for rows in (self.duration, self.release))
        return ((job, machine, start, end) for job, start, end in preempting(order, duration, release))

    def ends(self, plan: Sequence[int]) -> list[int]:
        if not self.has_releases:  # the common case, and a hot one
            ends, load = [0] * self.size, [0] * self.machines
            for job in plan:
                load = list(map(add, load, self.duration[job]))
                ends[job] = max(compress(load, self.duration[job]), default=0)
            return ends
        ends = list(self.earliest_end)
        for job, _, _, end in self.stretches(plan):
            if end > ends[job]:
                ends[job] = end
        return ends

    def value(self, plan: Sequence[int]) -> int:
        return sum(weight * end for weight, end in zip(self.weight, self.ends(plan)))

    def completion_order(self, plan: Sequence[int]) -> list[int]:
        """The jobs by completion time, with the pairs of `precedes` swapped into place at no cost."""
        order = sorted(range(self.size), key=self.ends(plan).__getitem__)
        place = {job: position for position, job in enumerate(order)}
        while wrong := [(a, b) for a, b in self.precedes if place[a] > place[b]]:
            for first, second in wrong:
                place[first], place[second] = sorted((place[first], place[second]))
        return sorted(order, key=place.__getitem__)


def preempting(order: Sequence[int], duration: Sequence[int], release: Sequence[int]) -> Iterator[tuple[int, int, int]]:
    """Job, start and end on a machine that always runs the first released job of `order` (Algorithm 6)."""
    left = [duration[job] for job in order]
    arrivals = sorted(((release[job], rank) for rank, job in enumerate(order) if left[rank]), reverse=True)
    ready: list[int] = []
    now = 0
    while arrivals or ready:
        if not ready:
            now = max(now, arrivals[-1][0])
        while arrivals and arrivals[-1][0] <= now:
            heapq.heappush(ready, arrivals.pop()[1])
        rank = heapq.heappop(ready)
        end = now + left[rank]
        while arrivals and arrivals[-1][0] < end:
            date, other = arrivals.pop()
            heapq.heappush(ready, other)
            if other < rank:
                end = date
        yield order[rank], now, end
        left[rank] -= end - now
        if left[rank]:
            heapq.heappush(ready, rank)
        now = end

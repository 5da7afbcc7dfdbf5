"""A scheduling instance in indices and integers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

Lists = Sequence[Sequence[int]]


def inverted(lists: Lists, size: int) -> list[list[int]]:
    """For each of `size` items, the indices of the lists that hold it."""
    holders: list[list[int]] = [[] for _ in range(size)]
    for holder, members in enumerate(lists):
        for member in members:
            holders[member].append(holder)
    return holders


def ranks(order: Iterable[int], size: int) -> list[int]:
    """Each item's position in `order`; `size` for the items that it leaves out."""
    rank = [size] * size
    for position, item in enumerate(order):
        rank[item] = position
    return rank


def ascending(keys: Sequence[float]) -> list[int]:
    """The indices of `keys`, smallest key first, ties by index."""
    return sorted(range(len(keys)), key=keys.__getitem__)


def plain_condition(
    after_all: Sequence[int], after_any: Sequence[int], need: int
) -> tuple[Sequence[int], Sequence[int], int]:
    """One spelling for each condition: AND and OR lists disjoint, and an OR list only for a real choice."""
    if after_all and after_any:
        required = set(after_all)
        options = [job for job in after_any if job not in required]
        need -= len(after_any) - len(options)
        after_any = options
    if need <= 0 or not after_any:
        return after_all, (), 0
    if need == len(after_any):
        return (*after_all, *after_any), (), 0
    return after_all, after_any, need


@dataclass(frozen=True, eq=False)
class Network:
    """Conditions are spelled as by `plain_condition`, so `need` is 0 where `after_any` is empty."""

    duration: Sequence[int]
    weight: Sequence[int]
    release: Sequence[int]
    after_all: Lists
    after_any: Lists
    need: Sequence[int]
    machines: int = 1
    makespan: bool = False
    preemption: str = "none"

    @property
    def size(self) -> int:
        return len(self.duration)

    @cached_property
    def and_successors(self) -> list[list[int]]:
        return inverted(self.after_all, self.size)

    @cached_property
    def or_successors(self) -> list[list[int]]:
        return inverted(self.after_any, self.size)

    @cached_property
    def arc_count(self) -> int:
        return sum(map(len, self.after_all)) + sum(map(len, self.after_any))

    @cached_property
    def terms(self) -> int:
        """The length of the input, which time estimates go by."""
        return self.size + self.arc_count

    @cached_property
    def has_releases(self) -> bool:
        return any(self.release)

    @cached_property
    def horizon(self) -> int:
        """No schedule that starts each job as early as its order allows ends later."""
        return max(self.release, default=0) + sum(self.duration)

    @property
    def ceiling(self) -> int:
        """An upper bound on every time and objective value."""
        return max(1, self.horizon) * max(1, 0 if self.makespan else sum(self.weight))

    @property
    def is_one_machine_sum(self) -> bool:
        return self.machines == 1 and not self.makespan

    @property
    def is_sequencing(self) -> bool:
        """One machine, a weighted sum and no release dates: a schedule is just an order."""
        return self.is_one_machine_sum and not self.has_releases

    def predecessors(self, job: int) -> tuple[int, ...]:
        return (*self.after_all[job], *self.after_any[job])

    def supports(self, job: int, rank: Sequence[int]) -> list[int]:
        """The job's AND-predecessors, and the `need` OR-predecessors of least rank."""
        return [*self.after_all[job], *sorted(self.after_any[job], key=rank.__getitem__)[: self.need[job]]]

    def successors(self, job: int) -> list[int]:
        return self.and_successors[job] + self.or_successors[job]

    @cached_property
    def conditions(self) -> list[tuple[int, Sequence[int], int]]:
        """All precedence in one shape, (job, options, need): `need` of the options come before the job."""
        found: list[tuple[int, Sequence[int], int]] = []
        for job in range(self.size):
            found += [(job, (before,), 1) for before in self.after_all[job]]
            if self.need[job]:
                found.append((job, self.after_any[job], self.need[job]))
        return found

    def restricted(self, jobs: Sequence[int]) -> "Network":
        """Only these jobs, numbered from 0. Any other job that they wait for counts as complete."""
        number = {job: position for position, job in enumerate(jobs)}
        conditions = []
        for job in jobs:
            before, options = ([number[i] for i in ids[job] if i in number] for ids in (self.after_all, self.after_any))
            conditions.append(
                plain_condition(before, options, self.need[job] - len(self.after_any[job]) + len(options))
            )
        return replace(
            self,
            duration=[self.duration[job] for job in jobs],
            weight=[self.weight[job] for job in jobs],
            release=[self.release[job] for job in jobs],
            after_all=[condition[0] for condition in conditions],
            after_any=[condition[1] for condition in conditions],
            need=[condition[2] for condition in conditions],
        )

    def objective(self, start: Sequence[int]) -> int:
        if self.makespan:
            return max((s + p for s, p in zip(start, self.duration)), default=0)
        return sum(w * (s + p) for w, s, p in zip(self.weight, start, self.duration))

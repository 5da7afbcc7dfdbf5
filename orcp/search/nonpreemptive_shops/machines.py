"""A machine on which some operations are told to precede others. An operation goes by the number of its job."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from orcp.forms.arrays import Array
from orcp.forms.shop import preempting


@dataclass(frozen=True)
class OrderedMachine:
    duration: Sequence[int]
    head: Sequence[int]  # the release, raised so that all that precede the operation can have ended
    later: Sequence[int]  # a bit for the operation itself, and for each that it precedes

    @staticmethod
    def unordered(duration: Sequence[int], release: Sequence[int]) -> "OrderedMachine":
        return OrderedMachine(duration, release, [1 << job for job in range(len(duration))])

    def precedes(self, first: int, second: int) -> bool:
        return bool(self.later[first] >> second & 1)

    def by_head(self) -> list[int]:
        """This order has the least makespan for any set of operations. Heads rise along every chain."""
        return sorted((job for job, length in enumerate(self.duration) if length), key=self.head.__getitem__)

    def ordered(self, first: int, second: int) -> "OrderedMachine":
        later = [bits | self.later[second] if bits >> first & 1 else bits for bits in self.later]
        head, jobs = list(self.head), self.by_head()
        for job in jobs:
            if self.precedes(second, job):
                earlier, end = [other for other in jobs if other != job and later[other] >> job & 1], 0
                for other in sorted(earlier, key=head.__getitem__):
                    end = max(end, head[other]) + self.duration[other]
                head[job] = max(head[job], end)
        return OrderedMachine(self.duration, head, later)

    def makespans(self, sets: Array, integers: np.dtype) -> Array:
        """For each set of jobs, when this machine can be through their operations and all that precede them."""
        ends = np.zeros(len(sets), integers)
        for job in self.by_head():
            needed = sets & np.uint64(self.later[job]) > 0
            ends = np.where(needed, np.maximum(ends, self.head[job]) + self.duration[job], ends)
        return ends

    def schedule(self, order: Sequence[int]) -> list[int]:
        """The job of each piece, with preemption. An operation is as urgent as the first job that waits for it."""
        urgency, left = [], self.by_head()
        for job in order:
            urgency += [other for other in left if self.later[other] >> job & 1]
            left = [other for other in left if not self.later[other] >> job & 1]
        return [job for job, _, _ in preempting(urgency, self.duration, self.head)]

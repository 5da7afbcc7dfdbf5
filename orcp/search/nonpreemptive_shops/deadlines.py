"""One machine with releases and deadlines, without preemption: Carlier's branch and bound (1982), cut short.

Only solutions come from here. A schedule that it misses costs the caller a branching, and never the proof.
"""

import heapq
from collections.abc import Iterable, Sequence

_MOST_SCHEDULES = 50


class Sequencer:
    """Looks for a sequence in which no operation is late. Deadlines change little, so it first tries its last one."""

    def __init__(self, duration: Sequence[int], release: Sequence[int], weight: Sequence[int]) -> None:
        self.duration, self.release, self.weight = duration, release, weight
        self.sequence = [job for job, length in enumerate(duration) if length]
        self.schedules = 0  # that the last call tried

    def meets(self, due: Sequence[int]) -> bool:
        """Keeps the least tardy sequence that it sees."""
        least, stack, self.schedules = self._tardiness(self.sequence, due), [(list(self.release), list(due))], 0
        while least and stack and self.schedules < _MOST_SCHEDULES:
            heads, deadlines = stack.pop()
            ends = _earliest_deadline_first(self.duration, heads, deadlines)
            if (tardiness := self._tardiness(ends, due)) < least:
                least, self.sequence = tardiness, list(ends)
            stack += _branches(self.duration, heads, deadlines, ends)
            self.schedules += 1
        return not least

    def _tardiness(self, sequence: Iterable[int], due: Sequence[int]) -> int:
        now = tardiness = 0
        for job in sequence:
            now = max(now, self.release[job]) + self.duration[job]
            if now > due[job]:
                tardiness += self.weight[job] * (now - due[job])
        return tardiness


def _earliest_deadline_first(duration: Sequence[int], heads: list[int], deadlines: list[int]) -> dict[int, int]:
    """Schrage's rule. The end of each operation with a length, in their order."""
    arrivals = sorted((job for job, length in enumerate(duration) if length), key=heads.__getitem__, reverse=True)
    ready: list[tuple[int, int]] = []
    ends, now = {}, 0
    while arrivals or ready:
        now = now if ready else max(now, heads[arrivals[-1]])
        while arrivals and heads[arrivals[-1]] <= now:
            heapq.heappush(ready, (deadlines[arrivals[-1]], arrivals.pop()))
        _, job = heapq.heappop(ready)
        ends[job] = now = now + duration[job]
    return ends


def _branches(
    duration: Sequence[int], heads: list[int], deadlines: list[int], ends: dict[int, int]
) -> list[tuple[list[int], list[int]]]:
    """A less urgent operation holds up the block that ends with the latest one. It goes before the block, or after."""
    sequence = list(ends)
    latest = max(sequence, key=lambda job: ends[job] - deadlines[job])
    deadline, head, load = deadlines[latest], heads[latest], 0
    for job in sequence[sequence.index(latest) :: -1]:
        if ends[job] + load < ends[latest]:  # the machine was idle
            return []
        if deadlines[job] > deadline:
            break
        head, load = min(head, heads[job]), load + duration[job]
    if head + load > deadline or ends[latest] <= deadline:
        return []
    branches = []
    if heads[job] + duration[job] + load <= deadline:
        branches.append((heads, [*deadlines[:job], deadline - load, *deadlines[job + 1 :]]))
    if head + load + duration[job] <= deadlines[job]:
        branches.append(([*heads[:job], head + load, *heads[job + 1 :]], deadlines))
    return branches

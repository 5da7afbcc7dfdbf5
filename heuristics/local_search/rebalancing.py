"""Moving jobs between the machines of a schedule, so that fewer of them end after a target."""

from collections.abc import Sequence
from random import Random

from orcp.forms.network import ascending
from orcp.forms.timeline import Timeline

_MOST_POOLED = 24
_SUM_BITS = 17  # larger sums lose their last bits


class Runs:
    """Each machine's jobs after its last idle time. Only these move, and they wait until they were available before."""

    def __init__(self, timeline: Timeline, target: int) -> None:
        network, end = timeline.network, timeline.end
        self.target, self.length, self.start = target, network.duration, list(timeline.start)
        self.available = [
            max([date, *(end[other] for other in before), *sorted(end[other] for other in options)[:need]])
            for date, before, options, need in zip(network.release, network.after_all, network.after_any, network.need)
        ]
        ending_at: dict[int, list[list[int]]] = {}
        for job in timeline.order:
            if self.length[job]:
                run = ending_at[self.start[job]].pop() if ending_at.get(self.start[job]) else []
                run.append(job)
                ending_at.setdefault(end[job], []).append(run)
        runs = sorted((run for ending in ending_at.values() for run in ending), key=lambda run: -end[run[-1]])
        self.runs = runs[: network.machines]
        self.begin = [self.start[run[0]] for run in self.runs]
        self.end = [end[run[-1]] for run in self.runs]

    @property
    def fits(self) -> bool:
        return max(self.end) <= self.target

    def exchange(self, random: Random) -> None:
        """Two machines swap a stretch of their jobs."""
        one, other = random.sample(range(len(self.runs)), 2)
        first, second = self.runs[one], self.runs[other]
        (a, b), (c, d) = (sorted(random.choices(range(len(run) + 1), k=2)) for run in (first, second))
        self._try(one, first[:a] + second[c:d] + first[b:], other, second[:c] + first[a:b] + second[d:])

    def resplit(self, random: Random) -> None:
        """Two machines pool jobs and split them by subset sum: evenly, or so that one ends right on the target."""
        one, other = random.sample(range(len(self.runs)), 2)
        if random.random() < 0.5 and (fullest := self.end.index(max(self.end))) != other:
            one = fullest
        jobs = self.runs[one] + self.runs[other]
        pool = random.sample(jobs, min(len(jobs), _MOST_POOLED))
        pooled = set(pool)
        first, second = ([job for job in self.runs[machine] if job not in pooled] for machine in (one, other))
        goal = self.target if random.random() < 0.5 else (self.end[one] + self.end[other]) // 2
        room = goal - self.begin[one] - sum(self.length[job] for job in first)
        for job, is_taken in zip(pool, fullest_subset([self.length[job] for job in pool], room)):
            (first if is_taken else second).append(job)
        self._try(
            one, sorted(first, key=self.available.__getitem__), other, sorted(second, key=self.available.__getitem__)
        )

    def _try(self, one: int, first: list[int], other: int, second: list[int]) -> None:
        ends, target = (self._end(one, first), self._end(other, second)), self.target
        if max(ends[0], target) + max(ends[1], target) <= max(self.end[one], target) + max(self.end[other], target):
            self.runs[one], self.runs[other] = first, second
            self.end[one], self.end[other] = ends

    def _end(self, machine: int, run: list[int]) -> int:
        now = self.begin[machine]
        for job in run:
            now = max(now, self.available[job]) + self.length[job]
        return now

    def priorities(self) -> list[int]:
        """All jobs, by their new starts."""
        for now, run in zip(self.begin, self.runs):
            for job in run:
                self.start[job] = max(now, self.available[job])
                now = self.start[job] + self.length[job]
        return ascending(self.start)


def fullest_subset(lengths: Sequence[int], room: int) -> list[bool]:
    """Which lengths to take for the largest sum within `room`. Bit s of a mask says that the sum s can be made."""
    room = max(0, room)
    shift = max(0, room.bit_length() - _SUM_BITS)
    lengths, room = [-(-length >> shift) for length in lengths], room >> shift
    masks, within = [1], (2 << room) - 1
    for length in lengths:
        masks.append((masks[-1] | masks[-1] << min(length, room + 1)) & within)
    total, taken = masks.pop().bit_length() - 1, []
    for length, mask in zip(reversed(lengths), reversed(masks)):
        taken.append(not mask >> total & 1)
        total -= length * taken[-1]
    return taken[::-1]

"""The time-indexed LPs (4.14) and (4.27), and the interval-indexed LP (4.20), of Happach (2020).

They are written in cumulative variables: how much of a job is complete by a time. docs/departures.md lists
the repairs to the printed rows.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise

from orcp.forms.network import Network
from orcp.forms.timeline import earliest
from orcp.problems.clock import Clock
from orcp.relaxations.linear_program import ONE, ZERO, LinearProgram, check_size


class IndexedProgram(LinearProgram):
    """`times` begins with 0. `stretch` is None for single times, or else each interval's relative length.

    With `pairs`, a job that needs all but one of its options gets a row for each pair of them.
    """

    _is_indexed_by_time = True

    def __init__(self, network: Network, clock: Clock, stretch: Fraction | None = None, pairs: bool = False) -> None:
        super().__init__(network.ceiling, clock)
        self.network = network
        terms = 4 * network.size + network.arc_count
        if pairs:
            terms += sum(3 * math.comb(len(options), 2) for options in network.after_any)
        self.times = [0]
        for time in _interval_ends(network, stretch) if stretch else _possible_ends(network):
            self.times.append(time)
            check_size(len(self.times) * terms, clock)
        self.done = [self._shares(job, end) for job, end in enumerate(earliest(network).end)]
        for weight, shares in zip(network.weight, self.done):
            for (before, time), (was, now) in zip(pairwise(self.times), pairwise(shares)):
                charged = before + 1 if stretch else time
                self.pay([(weight * charged, now), (-weight * charged, was)])
                if was != now:
                    self.at_least([(1, now), (-1, was)])
        for time in self.times[1:]:
            self._capacity(time, cumulative=bool(stretch))
            for job, options, need in _conditions(network, pairs):
                begun = time if stretch else time - network.duration[job]
                self.at_least([(-need, self._by(job, time)), *((1, self._by(i, begun)) for i in options)])

    def _shares(self, job: int, earliest_end: int) -> list[int]:
        if not earliest_end:
            return [ONE] * len(self.times)
        first = max(1, self.network.release[job] + self.network.duration[job])
        return [*(self.variable() if time >= first else ZERO for time in self.times[:-1]), ONE]

    def _by(self, job: int, time: int) -> int:
        return self.done[job][bisect_right(self.times, time) - 1] if time >= 0 else ZERO

    def _capacity(self, time: int, cumulative: bool) -> None:
        jobs = [(job, length) for job, length in enumerate(self.network.duration) if length]
        if cumulative:
            work = [(-length, self._by(job, time)) for job, length in jobs]
            self.at_least(work, -time * self.network.machines)
        else:
            begun = [(-1, self._by(job, time + length - 1)) for job, length in jobs]
            self.at_least([*begun, *((1, self._by(job, time - 1)) for job, _ in jobs)], -self.network.machines)


def _conditions(network: Network, pairs: bool) -> Iterator[tuple[int, Sequence[int], int]]:
    for job, options, need in network.conditions:
        if pairs and need == len(options) - 1:
            yield from ((job, pair, 1) for pair in combinations(options, 2))
        else:
            yield job, options, need


def _possible_ends(network: Network) -> Iterator[int]:
    """A job that starts as early as its order allows ends at a release date plus some of the work."""
    work, last = sum(network.duration), 0
    for date in sorted(set(network.release)):
        yield from range(max(date, last + 1), date + work + 1)
        last = date + work


def _interval_ends(network: Network, stretch: Fraction) -> Iterator[int]:
    end = 0
    while end < network.horizon:
        end = math.floor((end + 1) * (1 + stretch))
        yield end

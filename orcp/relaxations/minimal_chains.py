"""Minimal chains, bottleneck sets and the minimal chain LP (Happach 2020, sections 4.4.2 and 4.5)."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from orcp.forms.network import Network
from orcp.forms.structure import is_bipartite
from orcp.forms.timeline import Timeline, earliest
from orcp.problems.clock import Clock, GaveUp
from orcp.relaxations.linear_program import TOLERANCE, LinearProgram, Row, check_size

MOST_JOBS = 14  # of positive length; outside bipartite graphs no separation is known, so every set is tried


def earliest_beside(network: Network, free: Collection[int]) -> Timeline:
    """The earliest start schedule if the jobs `free` take no time. Its ends are mc(free, k) of (4.43)."""
    duration = [0 if job in free else length for job, length in enumerate(network.duration)]
    return earliest(replace(network, duration=duration))


def depending_on(network: Network, job: int) -> list[int]:
    """The jobs that `job` precedes in every feasible schedule: its bottleneck set (Definition 4.15)."""
    never = [(job,) if other == job else before for other, before in enumerate(network.after_all)]
    starts = earliest(replace(network, after_all=never)).start
    return [other for other, start in enumerate(starts) if start < 0 and other != job]


class MinimalChainProgram(LinearProgram):
    """LP (4.50), for plain OR-precedence on one machine."""

    def __init__(self, network: Network, clock: Clock) -> None:
        super().__init__(network.ceiling, clock)
        timed = [job for job, length in enumerate(network.duration) if length]
        self._network = network
        self.end = [self.variable(0, 2 * network.horizon) for _ in network.weight]
        self.pay(zip(network.weight, self.end))
        if is_bipartite(network):
            check_size(network.size * (network.size // 4), clock)
            self.solve(self._violated_prefixes)
            return
        if len(timed) > MOST_JOBS or network.size << len(timed) > 2**21:
            raise GaveUp(
                f"outside bipartite graphs its LP has a row for every set of jobs, "
                f"and takes at most {MOST_JOBS} that need time"
            )
        self._lengths, self._chains = [], []
        for mask in range(2 ** len(timed)):
            clock.check()
            chosen = {job for bit, job in enumerate(timed) if mask >> bit & 1}
            self._lengths.append([length * (job in chosen) for job, length in enumerate(network.duration)])
            self._chains.append(earliest_beside(network, chosen).end)
        self._as_floats = lengths, chains = np.array(self._lengths, float), np.array(self._chains, float)
        self._least = (lengths.sum(axis=1)[:, None] + chains) ** 2 + (lengths**2).sum(axis=1)[:, None] + chains**2
        self.solve(self._violated)

    def _violated(self, values: Sequence[float]) -> Iterator[Row]:
        lengths, chains = self._as_floats
        ends = np.array([values[end] for end in self.end])
        shortfall = self._least * (1 - TOLERANCE) - 2 * ((lengths @ ends)[:, None] + chains * ends)
        for job, row in enumerate(shortfall.argmax(axis=0)):
            if shortfall[row, job] > 0:
                yield _row([*zip(self._lengths[row], self.end), (self._chains[row][job], self.end[job])])

    def _violated_prefixes(self, values: Sequence[float]) -> Iterator[Row]:
        """In a bipartite graph some prefix by completion time is violated if any set is (docs/open-problems.md)."""
        network, ends = self._network, np.array([values[end] for end in self.end])
        duration, order = np.array(network.duration), np.argsort(ends, kind="stable")
        order = order[duration[order] > 0]
        choices = [(0, 0, order)] if network.size else []  # without a chain, the rows of LP (4.4)
        for job, chain in enumerate(earliest(network).end):
            choices.append((job, chain, order[~np.isin(order, [job, *network.predecessors(job)])]))
        for job, chain, jobs in choices:
            self.clock.check()
            lengths, times = np.r_[float(chain), duration[jobs]], np.r_[ends[job], ends[jobs]]
            least = lengths.cumsum() ** 2 + (lengths**2).cumsum()
            shortfall = least * (1 - TOLERANCE) - 2 * (lengths * times).cumsum()
            if shortfall[count := shortfall.argmax()] > 0:
                prefix = [(network.duration[other], self.end[other]) for other in sorted(jobs[:count])]
                yield _row([*prefix, (chain, self.end[job])])


def _row(parts: Sequence[tuple[int, int]]) -> Row:
    """Twice the row for these lengths and their completion variables."""
    twice = sum(length for length, _ in parts) ** 2 + sum(length**2 for length, _ in parts)
    return [(2 * length, end) for length, end in parts if length], twice

"""Weighted sums on identical machines."""

from collections.abc import Sequence

from benchmarks.peers.highs.program import ONE, ZERO, Linear, Program, minus, total, weighted
from orcp.forms.network import Network
from orcp.forms.timeline import earliest


def by_pairs(program: Program, network: Network) -> Linear:
    """One machine without releases. A job precedes k only if enough options do: (4.37) of Happach (2020), extended."""
    jobs = range(network.size)
    before = program.order(network.size, [(earlier, job) for job in jobs for earlier in network.after_all[job]])
    for job, need in enumerate(network.need):
        for other in jobs if need else ():
            earlier = [before[option][other] if option != job else ZERO for option in network.after_any[job]]
            program.only_if_enough(ONE if other == job else before[job][other], earlier, need)
    pairs = ((i, j) for i in jobs for j in jobs)
    return weighted((network.duration[i] * network.weight[j], ONE if i == j else before[i][j]) for i, j in pairs)


class Timetable:
    """A flag for "the job has started by time t". Capacity and precedence then hold at every time separately."""

    def __init__(self, program: Program, network: Network, last_starts: Sequence[int]) -> None:
        self.windows = [range(first, last) for first, last in zip(earliest(network).start, last_starts)]
        self.flags = [[program.variable() for _ in window] for window in self.windows]
        for time in range(1 + max(last_starts, default=0)):
            started = [self.started(job, time) for job in range(network.size)]
            ended = [self.started(job, time - length) for job, length in enumerate(network.duration)]
            program.at_least({0: network.machines}, minus(total(started), total(ended)))
            for job, window in enumerate(self.windows):
                if time in window:
                    program.at_least(self.started(job, time + 1), started[job])
            for job, options, need in network.conditions:
                program.only_if_enough(started[job], [ended[option] for option in options], need)

    def started(self, job: int, time: int) -> Linear:
        window = self.windows[job]
        if time in window:
            return self.flags[job][time - window.start]
        return ONE if time >= window.stop else ZERO

    def start(self, job: int) -> Linear:
        return minus({0: self.windows[job].stop}, total(self.flags[job]))


def by_time(program: Program, network: Network) -> Linear:
    table = Timetable(program, network, [network.horizon - length for length in network.duration])
    ends = (total([table.start(job), {0: length}]) for job, length in enumerate(network.duration))
    return weighted(zip(network.weight, ends))

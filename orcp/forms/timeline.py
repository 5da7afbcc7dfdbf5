"""Turning priorities and orders into start times, by one simulation of time passing.

A job becomes available only when the completions that it waits for have been seen. That keeps
precedence well-founded: zero-length jobs on a cycle never justify one another.
"""

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import replace

from orcp.forms.network import Network, ranks


class Timeline:
    """A schedule in the making. Zero-length jobs complete by themselves, as early as they can."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.now = 0
        self.running = 0
        self.start = [-1] * network.size
        self.finished: list[int] = []  # by completion, each job after those that enabled it
        self._missing = list(network.need)
        self._waiting = [len(before) + (need > 0) for before, need in zip(network.after_all, network.need)]
        # (time, job) is a completion; (time, ~job) is a job becoming available.
        self.events = [(network.release[job], ~job) for job, count in enumerate(self._waiting) if not count]
        heapq.heapify(self.events)

    def begin(self, job: int) -> None:
        self.start[job] = self.now
        self.running += 1
        heapq.heappush(self.events, (self.now + self.network.duration[job], job))

    def advance(self) -> list[int]:
        """Move on to the next event time; return the jobs of positive length that became available."""
        events, network, waiting, missing = self.events, self.network, self._waiting, self._missing
        now = self.now = events[0][0]
        available = []
        while events and events[0][0] == now:
            job = heapq.heappop(events)[1]
            if job < 0:
                job = ~job
                if network.duration[job]:
                    available.append(job)
                    continue
                self.start[job] = now
            else:
                self.running -= 1
            self.finished.append(job)
            satisfied = list(network.and_successors[job])
            for later in network.or_successors[job]:
                missing[later] -= 1
                if not missing[later]:
                    satisfied.append(later)
            for later in satisfied:
                waiting[later] -= 1
                if not waiting[later]:
                    heapq.heappush(events, (max(now, network.release[later]), ~later))
        return available

    @property
    def complete(self) -> bool:
        return len(self.finished) == self.network.size

    @property
    def order(self) -> list[int]:
        """The jobs by start time. `follow` turns it back into a schedule that is no worse."""
        return sorted(self.finished, key=self.start.__getitem__)

    @property
    def end(self) -> list[int]:
        return [start + duration for start, duration in zip(self.start, self.network.duration)]

    @property
    def value(self) -> int:
        return self.network.objective(self.start)


def earliest(network: Network) -> Timeline:
    """The earliest start schedule (Happach 2020, Definition 2.4). Jobs that can never start keep start -1."""
    if (timeline := vars(network).get("_earliest")) is None:  # kept, since feasibility, bounds and rules all ask
        timeline = Timeline(network)
        while timeline.events:
            for job in timeline.advance():
                timeline.begin(job)
        vars(network)["_earliest"] = timeline
    assert isinstance(timeline, Timeline)
    return timeline


def dispatch(network: Network, priority: Iterable[int]) -> Timeline:
    """List scheduling: whenever a machine is idle, start the first available job of `priority`."""
    rank = ranks(priority, network.size)
    timeline = Timeline(network)
    ready: list[tuple[int, int]] = []
    while timeline.events:
        for job in timeline.advance():
            heapq.heappush(ready, (rank[job], job))
        while ready and timeline.running < network.machines:
            timeline.begin(heapq.heappop(ready)[1])
    return timeline


def follow(network: Network, order: Sequence[int]) -> Timeline:
    """Start the jobs in exactly this order, each as early as it can. Incomplete if the order cannot be kept."""
    queue = [job for job in reversed(order) if network.duration[job]]
    timeline = Timeline(network)
    ready: set[int] = set()
    while timeline.events:
        ready.update(timeline.advance())
        while queue and queue[-1] in ready and timeline.running < network.machines:
            timeline.begin(queue.pop())
    return timeline


def feasible_order(network: Network, priority: Iterable[int]) -> list[int]:
    """`priority` itself if it respects precedence; otherwise each job is held back until it does."""
    one_by_one = replace(network, duration=[1] * network.size, release=[0] * network.size, machines=1)
    return dispatch(one_by_one, priority).finished


def chosen_predecessors(timeline: Timeline) -> list[list[int]]:
    """For each job, its AND-predecessors and the `need` OR-predecessors that completed first."""
    network = timeline.network
    rank = ranks(timeline.finished, network.size)
    return [network.supports(job, rank) for job in range(network.size)]


def with_fixed_predecessors(timeline: Timeline) -> Network:
    """The AND-network in which each job waits for just the jobs that enabled it here."""
    size = timeline.network.size
    before = chosen_predecessors(timeline)
    return replace(timeline.network, after_all=before, after_any=[()] * size, need=[0] * size)

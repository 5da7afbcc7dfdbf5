"""Depth-first branch and bound through time, for what is not one sequence: parallel machines and makespan.

It is far slower than the subset search, and exists so that two engines can vouch for small instances.
"""

from collections.abc import Iterator
from itertools import combinations

from orcp.compiled.running import Resources, Turns
from orcp.forms.density import smith_order
from orcp.forms.incumbent import Incumbent
from orcp.forms.network import Network
from orcp.forms.timeline import Timeline, earliest

_MOST_REMEMBERED = 5_000_000  # states times jobs
_NODES_A_TURN = 1000
_A_NODE, _A_JOB = 1e-5, 2e-7  # nominal seconds for a node, and for each job at it
_Node = tuple[Timeline, frozenset[int], frozenset[int]]  # with the ready jobs, and those of them passed over


def turns(incumbent: Incumbent, resources: Resources) -> Turns:
    network, nodes = incumbent.form, 0
    assert isinstance(network, Network)
    bounds = _Bounds(network)
    cheapest: dict[object, int] = {}
    stack: list[Iterator[_Node]] = [iter([(Timeline(network), frozenset(), frozenset())])]
    while stack and not incumbent.closed:
        resources.clock.check()
        nodes += 1
        if nodes % _NODES_A_TURN == 0:
            yield _NODES_A_TURN * (_A_NODE + _A_JOB * network.size)
        if (node := next(stack[-1], None)) is None:
            stack.pop()
            continue
        timeline, ready, passed_over = node
        if not timeline.events:
            if timeline.complete:
                incumbent.offer(timeline.order)
            continue
        ready = ready.union(timeline.advance())
        paid, bound = bounds.of(timeline)
        key = timeline.now, frozenset(timeline.finished), frozenset(timeline.events), passed_over
        if bound < incumbent.value and paid < cheapest.get(key, paid + 1):
            if len(cheapest) * network.size < _MOST_REMEMBERED:
                cheapest[key] = paid
            stack.append(_choices(timeline, ready, passed_over))
    incumbent.prove(incumbent.value, "search")


def _choices(timeline: Timeline, ready: frozenset[int], passed_over: frozenset[int]) -> Iterator[_Node]:
    """A job that was left waiting beside an idle machine need not start until all machines have been busy."""
    idle = timeline.network.machines - timeline.running
    candidates = sorted(ready - passed_over)
    for count in range(min(idle, len(candidates)), -1, -1):
        for jobs in combinations(candidates, count):
            twin = timeline.fork()
            for job in jobs:
                twin.begin(job)
            waiting = ready.difference(jobs)
            yield twin, waiting, waiting if count < idle else frozenset()


class _Bounds:
    def __init__(self, network: Network) -> None:
        self.network, soonest = network, earliest(network)
        self.head = soonest.start
        self.smith = smith_order(network.weight, network.duration)
        self.tail = list(network.duration)
        for job in reversed(soonest.finished):
            self.tail[job] += max((self.tail[later] for later in network.and_successors[job]), default=0)

    def of(self, timeline: Timeline) -> tuple[int, int]:
        """What the started jobs cost, and a lower bound on the whole."""
        network, now, start = self.network, timeline.now, timeline.start
        length, weight, machines = network.duration, network.weight, network.machines
        left = [job for job in self.smith if start[job] < 0]
        begin = [max(now, head) if time < 0 else time for time, head in zip(start, self.head)]
        if network.makespan:
            work = sum(min(p, max(0, time + p - now)) for time, p in zip(begin, length))
            return 0, max([now - (-work // machines), *map(sum, zip(begin, self.tail))])
        paid = sum(w * (time + p) for w, time, p in zip(weight, start, length) if time >= 0)
        # Eastman, Even and Isaacs (1964): no better than one machine that is m times as fast.
        load = pooled = 0
        for job in left:
            load += length[job]
            pooled += weight[job] * (2 * machines * now + 2 * load + (machines - 1) * length[job]) * bool(length[job])
        alone = sum(weight[job] * (begin[job] + length[job]) for job in left)
        return paid, paid + max(alone, -(-pooled // (2 * machines)))

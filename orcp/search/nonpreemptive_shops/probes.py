"""Strong branching in compiled code. It is most of a node's work, and gives the same bounds as in numpy."""

from collections.abc import Iterator

import numpy as np

from orcp.compiled.kernels import Array, kernel
from orcp.search.nonpreemptive_shops.preemptions import Pair, ShopNode, Tree

_BLOCK = 512  # sets that stay in the cache while each operation passes over them
_A_JOB, _AN_ARC = 3e-6, 3e-9  # nominal seconds, in one probe


class CompiledTree(Tree):
    """For numbers that fit 64 bits."""

    def bounds(self, node: ShopNode, ways: list[Pair]) -> Iterator[int]:
        lattice, (times, cost) = node.lattice, np.empty((2, len(node.times)), np.int64)
        self.work += len(ways) * (_A_JOB * self.shop.size + _AN_ARC * len(lattice.head))
        for way in ways:
            self.clock.check()
            machine = node.machines[way.machine].ordered(way.first, way.second)
            jobs = machine.by_head()
            head, duration = (np.array([row[job] for job in jobs]) for row in (machine.head, machine.duration))
            later = np.array([machine.later[job] for job in jobs], np.uint64)
            _makespans(lattice.sets, head, duration, later, times)
            np.maximum(times, node.times, out=times)
            yield _cheapest(lattice.tail, lattice.head, lattice.weight, times, cost)


@kernel
def _makespans(sets: Array, head: Array, duration: Array, later: Array, ends: Array) -> None:
    for first in range(0, len(sets), _BLOCK):
        block, end = sets[first : first + _BLOCK], ends[first : first + _BLOCK]
        end[:] = 0
        for step in range(len(head)):
            start, length, waiting = head[step], duration[step], later[step]
            for number in range(len(block)):
                end[number] = max(end[number], start) + length if block[number] & waiting else end[number]


@kernel
def _cheapest(tail: Array, head: Array, weight: Array, times: Array, cost: Array) -> int:
    cost[0] = least = node = 0
    for arc in range(len(head)):
        through = cost[np.uint64(tail[arc])] + weight[arc] * times[np.uint64(head[arc])]
        least = min(least, through) if head[arc] == node else through
        node = head[arc]
        cost[np.uint64(node)] = least
    return least

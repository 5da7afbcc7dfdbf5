"""The sets of jobs that can begin a good order of a shop, as a graph that is cheap to solve again."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from orcp.forms.arrays import Array
from orcp.problems.clock import Clock


@dataclass(frozen=True)
class Lattice:
    """Nodes are sets, by size. An arc adds one job, and pays its weight times the time of the larger set.

    Arcs are sorted by their head. Every node but the empty set has an arc into it.
    """

    sets: Array  # bit masks
    tail: Array
    head: Array
    weight: Array

    @staticmethod
    def between(layers: Sequence[Array], weight: Array, clock: Clock) -> "Lattice | None":
        """`layers` holds the bit masks of each size. None if no path leads from the empty set to the full one."""
        bits = np.uint64(1) << np.arange(len(weight), dtype=np.uint64)
        reached, arcs, first = [layers[0]], [], 0
        for larger in map(np.unique, layers[1:]):
            clock.check()
            if not len(smaller := reached[-1]):
                return None
            head, job = np.nonzero(larger[:, None] & bits)
            wanted = larger[head] ^ bits[job]
            tail = np.searchsorted(smaller, wanted).clip(max=len(smaller) - 1)
            found = smaller[tail] == wanted
            kept, head = np.unique(head[found], return_inverse=True)
            reached.append(larger[kept])
            arcs.append((tail[found] + first, head + first + len(smaller), weight[job[found]]))
            first += len(smaller)
        return Lattice(np.concatenate(reached), *map(np.concatenate, zip(*arcs))) if len(reached[-1]) else None

    @cached_property
    def _layers(self) -> list[tuple[slice, slice, Array]]:
        """For each size: its nodes, its arcs, and where among those the arcs of each node begin."""
        sizes = np.bitwise_count(self.sets)
        nodes = np.searchsorted(sizes, np.arange(1, sizes[-1] + 2)).tolist()
        firsts = np.concatenate([[0], np.bincount(self.head).cumsum()])
        return [(slice(a, b), slice(firsts[a], firsts[b]), firsts[a:b] - firsts[a]) for a, b in pairwise(nodes)]

    def cheapest(self, times: Array) -> Array:
        """The least cost of reaching each node. `times` has a column for each variant to solve."""
        cost = np.zeros_like(times)
        for nodes, arcs, starts in self._layers:
            through = times.take(self.head[arcs], axis=0) * self.weight[arcs, None]
            through += cost.take(self.tail[arcs], axis=0)
            cost[nodes] = np.minimum.reduceat(through, starts)
        return cost

    def below(self, times: Array, cutoff: int) -> tuple["Lattice", Array] | None:
        """The part that lies on paths cheaper than `cutoff`, with its times."""
        cost = self.cheapest(times[:, None])[:, 0]
        if cost[-1] >= cutoff:
            return None
        onward = times[self.head] * self.weight  # from the tail of each arc to the full set
        rest = np.full_like(times, cutoff)  # and from each node
        rest[-1] = 0
        for _, arcs, _ in reversed(self._layers):
            onward[arcs] += rest[self.head[arcs]]
            np.minimum.at(rest, self.tail[arcs], onward[arcs])
        nodes, kept = cost + rest < cutoff, cost[self.tail] + onward < cutoff
        number = nodes.cumsum() - 1
        part = Lattice(self.sets[nodes], number[self.tail[kept]], number[self.head[kept]], self.weight[kept])
        return part, times[nodes]

    def best_path(self, times: Array) -> dict[int, int]:
        """The jobs along a cheapest path, each with the time that it pays for."""
        cost = self.cheapest(times[:, None])[:, 0]
        tight = cost[self.tail] + times[self.head] * self.weight == cost[self.head]
        parent = np.zeros(len(times), np.int64)
        parent[self.head[tight]] = self.tail[tight]
        path, node = [], len(times) - 1
        while node:
            path.append((int(self.sets[node] ^ self.sets[parent[node]]).bit_length() - 1, int(times[node])))
            node = parent[node]
        return dict(reversed(path))

"""The sets of jobs that can begin a good order of a shop, as a graph that is cheap to solve again."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from orcp.search.subsets.states import Array


@dataclass(frozen=True)
class Lattice:
    """Nodes are sets, by size. An arc adds one job, and pays its weight times the time of the larger set.

    Arcs are sorted by their head. Every node but the empty set has an arc into it.
    """

    members: Array  # a row of Booleans for each node
    tail: Array
    head: Array
    weight: Array

    @staticmethod
    def between(layers: Sequence[Array], weight: Array) -> "Lattice":
        """`layers` holds bit masks, from the empty set to the full one, each with a subset in the layer before."""
        bits = np.uint64(1) << np.arange(len(weight), dtype=np.uint64)
        layers = [np.unique(masks) for masks in layers]
        arcs, first = [], 0
        for smaller, larger in pairwise(layers):
            head, job = np.nonzero(larger[:, None] & bits)
            wanted = larger[head] ^ bits[job]
            tail = np.searchsorted(smaller, wanted).clip(max=len(smaller) - 1)
            found = smaller[tail] == wanted
            arcs.append((tail[found] + first, head[found] + first + len(smaller), weight[job[found]]))
            first += len(smaller)
        return Lattice((np.concatenate(layers)[:, None] & bits) > 0, *map(np.concatenate, zip(*arcs)))

    def _layers(self) -> list[tuple[int, int, Array, Array]]:
        """For each size: its range of nodes, its arcs, and where the arcs of each node begin."""
        nodes = np.searchsorted(self.members.sum(axis=1), np.arange(1, self.members.shape[1] + 2)).tolist()
        firsts = np.searchsorted(self.head, np.arange(len(self.members) + 1))
        return [(a, b, np.arange(firsts[a], firsts[b]), firsts[a:b] - firsts[a]) for a, b in pairwise(nodes)]

    def cheapest(self, times: Array) -> Array:
        """The least cost of reaching each node. `times` has a column for each variant to solve."""
        cost = np.zeros_like(times)
        price = times[self.head] * self.weight[:, None]
        for first, last, arcs, starts in self._layers():
            cost[first:last] = np.minimum.reduceat(cost[self.tail[arcs]] + price[arcs], starts)
        return cost

    def below(self, times: Array, cutoff: int) -> tuple["Lattice", Array, Array] | None:
        """The part that lies on paths cheaper than `cutoff`, its nodes, and the order of a cheapest path."""
        cost = self.cheapest(times[:, None])[:, 0]
        if cost[-1] >= cutoff:
            return None
        onward = times[self.head] * self.weight  # from the tail of each arc to the full set
        rest = np.full_like(times, cutoff)  # and from each node
        rest[-1] = 0
        for _, _, arcs, _ in reversed(self._layers()):
            onward[arcs] += rest[self.head[arcs]]
            np.minimum.at(rest, self.tail[arcs], onward[arcs])
        best = np.flatnonzero(onward == rest[self.tail])
        following = dict(zip(self.tail[best].tolist(), self.head[best].tolist()))
        path = [0]
        while path[-1] in following:
            path.append(following[path[-1]])
        nodes, kept = cost + rest < cutoff, cost[self.tail] + onward < cutoff
        number = nodes.cumsum() - 1
        part = Lattice(self.members[nodes], number[self.tail[kept]], number[self.head[kept]], self.weight[kept])
        return part, nodes, np.argsort(-self.members[path].sum(axis=0))

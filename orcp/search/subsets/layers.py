"""The layered search itself: expand, merge, bound, prune.

A pass with a width limit is a beam search, and its bound is the least bound of any state that it had to
drop. A pass that drops nothing is a proof.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from orcp.forms.incumbent import Incumbent
from orcp.problems.clock import Clock
from orcp.search.subsets.states import Array, Space, States

_Result = TypeVar("_Result")
CANDIDATES = 4  # states that get the full bound, for each place in the width
_RIVALS = 12  # earlier states with the same key that a state is compared with
_OVERHEAD = 10_000  # steps that a batch takes however small it is
_MIX = np.uint64(0x9E3779B97F4A7C15)


class Pass:
    """One walk through the layers, keeping at most `width` states in each."""

    def __init__(self, space: Space, incumbent: Incumbent, width: int, workers: int, clock: Clock) -> None:
        self.space, self.incumbent, self.width, self.clock = space, incumbent, width, clock
        self.workers = workers
        self.trail: list[tuple[Array, Array]] = []  # keys and parents of each layer
        self.dropped = incumbent.value  # the least bound among the states that did not fit

    def run(self, trail_bytes: int) -> Iterator[int]:
        """Offers solutions to the incumbent, and yields a lower bound after each layer."""
        layer = self._bounded(self.space.root())
        for depth in range(self.space.size + 1):
            layer = self._unfinished(layer)
            yield min(self.incumbent.value, self.dropped, int(layer.bound.min(initial=self.dropped)))
            if not len(layer) or self.incumbent.closed:
                return
            # Leave an eighth of an even share for each later layer, so that a solution is still reached.
            room = trail_bytes // (layer.key[:1].nbytes + 4)
            layer = self._best(layer, max(1, min(self.width, room // min(8, self.space.size - depth))))
            self.trail.append((layer.key, layer.parent))
            trail_bytes -= layer.key.nbytes + layer.parent.nbytes
            layer = self._bounded(self._successors(layer))

    def _each_batch(self, states: States, work: Callable[[States, int], _Result]) -> Iterator[_Result]:
        def task(first: int) -> _Result:
            self.clock.spend(_OVERHEAD + min(self.space.batch, len(states) - first) * self.space.numbers_per_state)
            self.clock.check()
            return work(states[first : first + self.space.batch], first)

        firsts = range(0, len(states), self.space.batch)
        if self.workers == 1 or len(firsts) < 2:
            yield from map(task, firsts)
            return
        with ThreadPoolExecutor(self.workers) as pool:  # numpy releases the interpreter lock
            for group in range(0, len(firsts), 32 * self.workers):
                yield from pool.map(task, firsts[group : group + 32 * self.workers])

    def _successors(self, layer: States) -> States:
        def expand(batch: States, first: int) -> States:
            children = self.space.expand(batch, self.incumbent.value)
            children.parent += first
            return children[children.bound < self.incumbent.value]

        limit = CANDIDATES * self.width
        batches, count = [], 0
        for children in self._each_batch(layer, expand):
            batches.append(children)
            count += len(children)
            if count > max(2 * limit, 100_000):
                batches = [self._best(self._merged(States.joined(batches)), limit)]
                count = len(batches[0])
        return self._best(self._merged(States.joined(batches)), limit)

    def _bounded(self, states: States) -> States:
        def bound(batch: States, _: int) -> None:
            np.maximum(batch.bound, batch.cost + self.space.rounded(self.space.cost_to_go(batch)), out=batch.bound)

        for _ in self._each_batch(states, bound):
            pass
        return states[states.bound < self.incumbent.value]

    def _unfinished(self, states: States) -> States:
        if not len(states):
            return states
        finished = np.concatenate(list(self._each_batch(states, lambda batch, _: self.space.finished(batch))))
        if not finished.any():
            return states
        row = np.flatnonzero(finished)[states.cost[finished].argmin()]
        path, parent = [states.key[row]], states.parent[row]
        for keys, parents in reversed(self.trail):
            path.append(keys[parent])
            parent = parents[parent]
        self.incumbent.offer(self.space.plan(np.array(path[::-1])))
        return states[~finished & (states.bound < self.incumbent.value)]

    def _best(self, states: States, count: int) -> States:
        if len(states) <= count:
            return states
        order = np.argpartition(states.bound, count)
        self.dropped = min(self.dropped, int(states.bound[order[count]]))
        return states[np.sort(order[:count])]

    def _merged(self, states: States) -> States:
        """Without the states that another with the same key makes unnecessary."""
        if len(states) < 2:
            return states
        self.clock.check()
        # Keys that share a digest by chance only miss a merge: the keys themselves are compared below.
        digest = states.key[:, 0]
        for word in states.key.T[1:]:
            digest = (digest ^ (digest >> np.uint64(29))) * _MIX + word
        if self.space.clocks:
            return self._undominated(states, digest)
        order = np.argsort(digest)
        key, cost = states.key[order], states.cost[order]
        firsts = np.flatnonzero(np.r_[True, (key[1:] != key[:-1]).any(axis=1)])
        least = np.repeat(np.minimum.reduceat(cost, firsts), np.diff(firsts, append=len(cost)))
        cheapest = np.flatnonzero(cost == least)
        return states[order[cheapest[np.searchsorted(cheapest, firsts)]]]

    def _undominated(self, states: States, digest: Array) -> States:
        """A state is needless if another, put off until it has caught up on every clock, costs no more."""
        rate = self.space.delay_rate(states)
        order = np.lexsort((states.cost * self.space.clocks + rate * states.times.sum(axis=1), digest))
        states, rate = states[order], rate[order]
        new_key = np.r_[True, (states.key[1:] != states.key[:-1]).any(axis=1)]
        group = new_key.cumsum()
        kept = np.zeros(len(states), bool)
        open_rows = np.arange(len(states))
        for _ in range(_RIVALS):  # the first open state of each key stays, and is held against the rest
            leads = np.r_[True, group[open_rows[1:]] != group[open_rows[:-1]]]
            kept[open_rows[leads]] = True
            rival, open_rows = open_rows[leads][leads.cumsum() - 1][~leads], open_rows[~leads]
            delay = np.maximum((states.times[rival] - states.times[open_rows]).max(axis=1, initial=0), 0)
            open_rows = open_rows[states.cost[rival] + rate[rival] * delay > states.cost[open_rows]]
            if not len(open_rows):
                break
        kept[open_rows] = True
        return states[kept]

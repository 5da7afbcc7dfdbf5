"""One pass of the beam search: for each layer the transitions, then dominance, then bounds, then the width."""

from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from orcp.compiled.running import in_threads
from orcp.forms.arrays import Array
from orcp.forms.incumbent import Incumbent
from orcp.problems.clock import Clock
from orcp.search.subsets.states import Space, States

_Result = TypeVar("_Result")
CANDIDATES = 4  # states that get the full bound, for each place in the width
_BATCHES_A_THREAD = 32  # whose results are in memory at once
_FEWEST_TO_THIN = 2**22  # bytes of children: fewer take little memory, and are sorted only once


class BeamPass:
    """Keeps at most `width` states in each layer."""

    def __init__(self, space: Space, incumbent: Incumbent, width: int, threads: int, clock: Clock) -> None:
        self.space, self.incumbent = space, incumbent
        self.width, self.threads, self.clock = width, threads, clock
        self.trail: list[tuple[Array, Array]] = []  # keys and parents of each layer
        self.dropped = incumbent.value  # the least bound among the states that did not fit

    def run(self, trail_bytes: int) -> Iterator[int]:
        """Offers solutions to the incumbent, and yields a dual bound after each layer."""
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
            self.clock.check()
            return work(states[first : first + self.space.batch], first)

        firsts = range(0, len(states), self.space.batch)
        self.space.effort.on_states(len(firsts), len(states) * self.space.numbers_per_state)
        threads = self.threads if len(firsts) > 1 else 1  # numpy releases the interpreter lock
        at_once = _BATCHES_A_THREAD * threads if threads > 1 else 1
        for group in range(0, len(firsts), at_once):
            yield from in_threads(task, firsts[group : group + at_once], threads)

    def _successors(self, layer: States) -> States:
        def expand(batch: States, first: int) -> States:
            children = self.space.transition(batch, self.incumbent.value)
            children.parent += first
            return children[children.bound < self.incumbent.value]

        limit = CANDIDATES * self.width
        batches, count = [], 0
        for children in self._each_batch(layer, expand):
            batches.append(children)
            count += len(children)
            if count > max(2 * limit, _FEWEST_TO_THIN // layer.row_bytes):
                batches = [self._best_undominated(batches, limit)]
                count = len(batches[0])
        return self._best_undominated(batches, limit)

    def _bounded(self, states: States) -> States:
        def bound(batch: States, _: int) -> None:
            np.maximum(batch.bound, batch.cost + self.space.rounded(self.space.bound(batch)), out=batch.bound)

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

    def _best_undominated(self, batches: list[States], count: int) -> States:
        self.clock.check()
        states = States.joined(batches)
        return self._best(self.space.undominated(states), count) if len(states) else states

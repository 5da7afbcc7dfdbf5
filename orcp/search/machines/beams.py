"""One pass through the layers, as a beam search. A pass that drops no state for want of width is a proof."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from orcp.compiled.kernels import Array
from orcp.compiled.running import Turns, in_threads
from orcp.problems.clock import Clock
from orcp.search.machines.dominance import undominated
from orcp.search.machines.jobs import Jobs, Renumbered
from orcp.search.machines.states import BOUND, JOB, NEVER, PARENT

STEPS_A_SECOND = 5e8
_CANDIDATES, _FEWEST_CANDIDATES = 4, 64  # states that get the full bound: for each place in the width, and beyond
_COPIES = 6  # of the candidates, alive at once while a layer is gathered
_STEPS_A_CALL = 5_000_000  # between two looks at the clock
_STEPS_A_THREAD = 200_000  # fewer are not worth starting one for
_STEPS_A_LAYER = 40_000  # of Python
_CHILDREN_A_CALL = 4096
_MOST_WIDENING = 64


class Expander(ABC):
    """An objective's kernels, with one thread's room to work in. A lower BOUND is more promising."""

    jobs: Jobs
    steps = 0  # taken so far

    @abstractmethod
    def limit(self) -> int:
        """The highest BOUND that is still of use."""

    @abstractmethod
    def expand(self, layer: Array, first: int, limit: int, steps: int, children: Array) -> tuple[int, int, int, int]:
        """Lists children within `limit` by a quick bound, while there are steps and room.

        Returns the first row that it did not come to, the number of children, and the best objective of a state that
        needs no further job, with its row.
        """

    @abstractmethod
    def bound(self, states: Array, steps: int) -> int:
        """Gives the first states their full BOUND, while there are steps, and returns how many."""


def widest(jobs: Jobs, root: Array, memory: int) -> int:
    """Each layer also keeps two 32-bit numbers for each state, to find the way back."""
    return max(1, memory // (_COPIES * _CANDIDATES * root.nbytes + 8 * jobs.timed))


class Beam:
    def __init__(self, problem: Renumbered, expanders: Sequence[Expander], clock: Clock) -> None:
        self._problem, self._expanders, self._clock = problem, expanders, clock
        self._jobs = expanders[0].jobs
        self._trail: list[Array] = []  # the parent and the job of each state
        self._dropped = [NEVER]

    @property
    def dropped(self) -> int:
        """The least BOUND of the states that did not fit."""
        return min(self._dropped)

    @property
    def is_proof(self) -> bool:
        return self.dropped > self._expanders[0].limit()

    def run(self, root: Array, width: int, proof_only: bool = False) -> Turns:
        """Offers the schedules that it finds.

        With `proof_only` it ends once it drops a state. A hopeless pass overflows early, so `width` is then only that
        of the first layers, and a pass that gets further is allowed more.
        """
        layer, counted = self._bounded(root.copy()), sum(expander.steps for expander in self._expanders)
        while len(layer) and not self._problem.incumbent.closed and (self.is_proof or not proof_only):
            self._trail.append(layer[:, [PARENT, JOB]].astype(np.int32))
            room = width * min(_MOST_WIDENING, 1 + len(self._trail) ** 2 // 64) if proof_only else width
            candidates = _CANDIDATES * room + _FEWEST_CANDIDATES
            children = self._in_parts(partial(self._children, layer, candidates), len(layer))
            layer = self._best(self._bounded(self._merged(children, candidates)), room)
            steps = sum(expander.steps for expander in self._expanders)
            yield (steps - counted + _STEPS_A_LAYER) / STEPS_A_SECOND
            counted = steps

    def _in_parts(self, work: Callable[[Expander, int, int], list[Array]], count: int) -> list[Array]:
        threads = max(1, min(len(self._expanders), count * (100 + self._jobs.timed) // _STEPS_A_THREAD))

        def part(thread: int) -> list[Array]:
            return work(self._expanders[thread], count * thread // threads, count * (thread + 1) // threads)

        return [states for found in in_threads(part, range(threads), threads) for states in found]

    def _children(self, layer: Array, most: int, expander: Expander, first: int, last: int) -> list[Array]:
        batches: list[Array] = []
        room = np.empty((_CHILDREN_A_CALL + self._jobs.timed, layer.shape[1]), np.int64)
        limit, gathered = expander.limit(), 0
        while first < last:
            self._clock.check()
            first, count, objective, row = expander.expand(layer[:last], first, limit, _STEPS_A_CALL, room)
            if objective < self._problem.incumbent.value:
                self._problem.offer(self._jobs_to(row))
            batches.append(room[:count].copy())
            gathered += count
            if gathered > 2 * most and first < last:
                batches = [self._merged(batches, most)]
                gathered = len(batches[0])
                if gathered == most:  # no worse child can make it now
                    self._dropped.append(worst := int(batches[0][:, BOUND].max()))
                    limit = min(limit, worst - 1)
        return batches

    def _merged(self, batches: list[Array], most: int) -> Array:
        return self._best(undominated(self._jobs, np.concatenate(batches)), most)

    def _bounded(self, states: Array) -> Array:
        def work(expander: Expander, first: int, last: int) -> list[Array]:
            while first < last:
                self._clock.check()
                first += expander.bound(states[first:last], _STEPS_A_CALL)
            return []

        self._in_parts(work, len(states))
        within: Array = states[states[:, BOUND] <= self._expanders[0].limit()]
        return within

    def _best(self, states: Array, count: int) -> Array:
        """In their order, in which neighbours are alike."""
        if len(states) <= count:
            return states
        order = np.argpartition(states[:, BOUND], count)
        self._dropped.append(int(states[order[count], BOUND]))
        best: Array = states[np.sort(order[:count])]
        return best

    def _jobs_to(self, row: int) -> list[int]:
        jobs = []
        for links in self._trail[:0:-1]:
            row, job = links[row].tolist()
            jobs.append(job)
        return jobs[::-1]

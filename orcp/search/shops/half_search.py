"""The dynamic program in one direction, layer by layer."""

from functools import partial
from itertools import pairwise

import numpy as np

from orcp.compiled.kernels import Array
from orcp.compiled.running import OUT_OF_MEMORY, Resources, in_threads
from orcp.compiled.vectors import aligned
from orcp.problems.clock import GaveUp
from orcp.search.shops.directions import Direction
from orcp.search.shops.tables import KEY, LINK, OWED, SPENT, Meeting, OppositeLayer, StateTable, extremes
from orcp.search.shops.transitions import CutCursor, Transitions, expand

BATCH = 8192  # states between two looks at the clock
_STATES_A_THREAD = 4096  # fewer are not worth starting one for
_LIVE_LAYERS = 6  # widths of states alive at once: parents, children before and after merging, and their slots
_FOR_LIVE_LAYERS, _FOR_LINKS, FOR_MEETING = 0.56, 0.12, 0.2  # of the memory. Each direction has links
_WIDEST = 2**24  # so that rows and slots are numbered in 32 bits
# Nominal seconds for a layer's tables, for a state that is expanded, for each of its prices, and for a child.
_A_LAYER, _A_PARENT, _A_PRICE, _A_CHILD = 3e-4, 6e-8, 1.3e-10, 1.5e-8


def widest(size: int, memory: int) -> int:
    return max(1, min(_WIDEST, int(memory * _FOR_LIVE_LAYERS) // (_LIVE_LAYERS * 8 * (KEY + _words(size)))))


def widest_beam(size: int, memory: int) -> int:
    """A beam fills all its layers, up to one and a half widths, and is useless without its links."""
    return max(1, min(widest(size, memory), int(memory * _FOR_LINKS) // (6 * size)))


def _words(size: int) -> int:
    return -(-size // 64)


class HalfSearch:
    """Holds every state that spends less than `radius` and lies on an order with an excess below the gap.

    Spending never falls, so all that led to such a state was within the radius too. The radius shrinks when a
    layer outgrows the width.
    """

    def __init__(self, direction: Direction, radius: int, width: int, resources: Resources) -> None:
        self.direction, self.resources = direction, resources
        self.radius, self.width = radius, width
        before_cut = np.arange(64 * _words(direction.size)) < (direction.size if direction.backward else 0)
        key = np.packbits(before_cut, bitorder="little").view("<i8")
        self.layer: Array = np.concatenate([np.zeros(KEY, np.int64), key])[None]
        self.depth = 0
        self.last_work = 0.0  # nominal seconds of the last `advance`
        self._links: list[Array] = []
        self._room = int(resources.memory * _FOR_LINKS)

    @property
    def goes_on(self) -> bool:
        return len(self.layer) > 0 and self.depth < self.direction.size

    def jobs_to(self, depth: int, row: int) -> list[int]:
        """The jobs that a state has placed, from the cut to this direction's end."""
        if self._room < 0:
            raise GaveUp(OUT_OF_MEMORY)
        jobs = []
        for links in reversed(self._links[:depth]):
            row, job = divmod(int(links[row]), self.direction.size)
            jobs.append(job)
        return jobs

    def advance(self, gap: int, opposite: OppositeLayer | None = None) -> Meeting | None:
        """Goes one layer on. Children are held against `opposite` even if they lie beyond the radius."""
        self.resources.clock.check()
        limit = max(self.radius, gap - opposite.least if opposite else 0)
        jobs = self._candidates(limit, gap)
        self.last_work = _A_LAYER
        if not len(jobs):
            self.layer = self.layer[:0]
            return None
        threads = max(1, min(self.resources.threads, len(self.layer) // _STATES_A_THREAD))
        work = partial(self._children, *self.direction.transitions(jobs), gap, opposite)
        ends = [len(self.layer) * part // threads for part in range(threads + 1)]
        tables, meetings, children = zip(*in_threads(work, pairwise(ends), threads))
        for table in tables[1:]:
            self.resources.clock.check()
            tables[0].absorb(table, threads, table is tables[-1])
        prices = len(jobs) * len(self.direction.costs.date)
        self.last_work += len(self.layer) * (_A_PARENT + _A_PRICE * prices) + _A_CHILD * sum(children)
        self._settle(tables[0])
        best: Meeting = min(meetings)
        return best if best.excess < gap else None

    def _candidates(self, limit: int, gap: int) -> Array:
        least, ever = extremes(self.layer)
        spendable, owable = limit - least[SPENT], gap - least[OWED]
        return self.direction.candidates(self.depth, self._jobs(least), self._jobs(ever), spendable, owable)

    def _jobs(self, state: Array) -> Array:
        key = state[KEY:].astype("<i8").view(np.uint8)
        return np.unpackbits(key, count=self.direction.size, bitorder="little").astype(bool)

    def _children(
        self, transitions: Transitions, sums: Array, gap: int, opposite: OppositeLayer | None, span: tuple[int, int]
    ) -> tuple[StateTable, Meeting, int]:
        """Of the states in `span`: those that are kept, the best meeting, and how many were listed."""
        first, last = span
        columns = self.layer.shape[1]
        # The first table will take in the others. Threads find some states twice, so each gets more than its share.
        width = 1 + 3 * self.width * (last - first) // (2 * len(self.layer)) if first else self.width
        cursor = CutCursor(np.zeros(columns - KEY, np.int64), aligned(sums), aligned(transitions.weights[0]))
        children = np.empty((min(BATCH, max(len(transitions.jobs) * 2, 2 * width)), columns), np.int64)
        table = StateTable(columns, self.radius, width, last - first, len(children))
        worth_meeting = gap - opposite.least if opposite else 0
        best, listed = Meeting(gap, 0, 0), 0
        while first < last:
            self.resources.clock.check()
            limit, until = max(table.radius, worth_meeting), min(last, first + BATCH)
            first, count = expand(self.layer, first, until, transitions, cursor, limit, gap, children)
            if opposite:
                best = min(best, opposite.best_meeting(children[:count], gap))
            table.add(children[:count])
            listed += count
        return table, best, listed

    def _settle(self, table: StateTable) -> None:
        if self._room >= 0:  # a proof needs no links unless it comes upon a better order
            self._links.append(table.states[:, LINK].astype(np.min_scalar_type(len(self.layer) * self.direction.size)))
            self._room -= self._links[-1].nbytes
        self.layer, self.radius = table.states, table.radius
        self.depth += 1

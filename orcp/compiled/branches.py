"""Depth-first searches that run in slices and can be divided, so that threads share them and a clock stops them."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from copy import copy
from itertools import count
from typing import Any, Self, TypeVar

import numpy as np

from orcp.compiled.kernels import Array
from orcp.compiled.running import Resources, Turns, in_threads
from orcp.compiled.vectors import aligned_zeros

SLICE = 4_000_000  # steps, or some milliseconds: how long a kernel runs before it looks at the clock
_LEAST_TURN = 0.05  # seconds
DEPTH, RETURNING = range(2)  # the entries of a cursor
_numbers = count(1)


class Branch(ABC):
    """A part of a search tree that is still to do. A kernel keeps all its state in these arrays.

    `frames` has a row for each depth. Its `pending` says whether a node has more to try once its child is done.
    `path` has the arrays that all depths share. The cursor has the depth, and whether the search is backing up to it.
    """

    frames: Any
    path: Any

    def __init__(self) -> None:
        self.cursor = np.zeros(2, np.int64)
        self.number = next(_numbers)

    @abstractmethod
    def advance(self, worker: int) -> None:
        """Run for a slice, and pass on what was found."""

    @property
    def is_done(self) -> bool:
        return bool(self.cursor[DEPTH] < 0)

    def split(self) -> Self | None:
        """Give away the rest of the highest open node. The copy has nothing else to do, and so backs up to it."""
        depth = int(self.cursor[DEPTH])
        if not len(open_nodes := np.flatnonzero(self.frames.pending[:depth])):
            return None
        other = copy(self)
        other.number = next(_numbers)
        deepest_with_child = depth if self.cursor[RETURNING] else depth - 1
        other.cursor = np.array([deepest_with_child, True], np.int64)
        other.frames = type(self.frames)(*(_copied(array, depth + 1) for array in self.frames))
        other.path = type(self.path)(*(_copied(array, len(array)) for array in self.path))
        other.frames.pending[:] = False
        other.frames.pending[open_nodes[0]] = True
        self.frames.pending[open_nodes[0]] = False
        return other


def _copied(array: Array, used: int) -> Array:
    twin = aligned_zeros(array.shape, array.dtype)
    twin[:used] = array[:used]
    return twin


_Branch = TypeVar("_Branch", bound=Branch)


def explore(
    branches: list[_Branch], resources: Resources, slices: float = float("inf"), is_settled: Callable[[], bool] = bool
) -> int:
    """Works off `branches`, last first, and returns the slices used. What is not done by then stays in the list."""
    change, asked, run = threading.Condition(), count(), count()
    busy: set[int] = set()

    def must_stop() -> bool:
        return next(asked) >= slices or resources.clock.expired or is_settled()

    def work(worker: int) -> None:
        while True:
            with change:
                change.wait_for(lambda: branches or not busy)
                if not branches:
                    return
                branch = branches.pop()
                busy.add(worker)
            try:
                while not branch.is_done:
                    if must_stop():
                        return
                    branch.advance(worker)
                    next(run)
                    # One spare branch is kept ready, so that a thread that runs out need not wait for a slice.
                    if resources.threads > 1 and not branches and not branch.is_done and (spare := branch.split()):
                        with change:
                            branches.append(spare)
                            change.notify()
            finally:
                with change:
                    if not branch.is_done:
                        branches.append(branch)
                    busy.remove(worker)
                    change.notify_all()

    in_threads(work, range(resources.threads), resources.threads)
    resources.clock.check()
    return next(run)


def gathered(pieces: Turns) -> Turns:
    """Joins short pieces of work into turns that are worth a change of engine."""
    seconds = 0.0
    for piece in pieces:
        seconds += piece
        if seconds >= _LEAST_TURN:
            yield seconds
            seconds = 0.0

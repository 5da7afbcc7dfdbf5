"""Depth-first searches that run in slices and can be divided, so that threads share them and a clock stops them."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from copy import copy
from itertools import count
from typing import Any, Self, TypeVar

import numpy as np

from orcp.compiled.kernels import Array
from orcp.compiled.running import Resources, in_threads
from orcp.search.covers.lanes import WIDTH, rows

SLICE = 4_000_000  # steps, or some milliseconds
DEPTH, RETURNING = range(2)  # the entries of a cursor
_numbers = count(1)


class Branch(ABC):
    """A part of a search tree that is still to do. A kernel keeps all its state in these arrays.

    `frames` has a row for each depth. Its `pending` says whether a node has more to try once its child is done.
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
        other.number, other.cursor = next(_numbers), np.array([depth - 1 + self.cursor[RETURNING], 1])
        other.frames = type(self.frames)(*(_copied(array, depth + 1) for array in self.frames))
        other.path = type(self.path)(*(_copied(array, len(array)) for array in self.path))
        other.frames.pending[:] = False
        other.frames.pending[open_nodes[0]], self.frames.pending[open_nodes[0]] = True, False
        return other


def _copied(array: Array, used: int) -> Array:
    has_lanes = array.dtype == np.float32 and array.shape[-1] == WIDTH
    twin = rows(*array.shape[:-1]) if has_lanes else np.zeros(array.shape, array.dtype)
    twin[:used] = array[:used]
    return twin


_Branch = TypeVar("_Branch", bound=Branch)


def explore(
    branches: list[_Branch], resources: Resources, slices: float = float("inf"), is_settled: Callable[[], bool] = bool
) -> int:
    """Works off `branches`, last first, and returns the slices used. What is not done by then stays in the list."""
    turn, taken = threading.Condition(), count()
    busy: set[int] = set()

    def must_stop() -> bool:
        return next(taken) >= slices or resources.clock.expired or is_settled()

    def work(worker: int) -> None:
        while True:
            with turn:
                turn.wait_for(lambda: branches or not busy)
                if not branches:
                    return
                branch = branches.pop()
                busy.add(worker)
            try:
                while not branch.is_done:
                    if must_stop():
                        return
                    branch.advance(worker)
                    # One spare branch is kept ready, so that a thread that runs out need not wait for a slice.
                    if resources.threads > 1 and not branches and not branch.is_done and (spare := branch.split()):
                        with turn:
                            branches.append(spare)
                            turn.notify()
            finally:
                with turn:
                    branches.extend([] if branch.is_done else [branch])
                    busy.remove(worker)
                    turn.notify_all()

    in_threads(work, range(resources.threads), resources.threads)
    resources.clock.check()
    return next(taken)

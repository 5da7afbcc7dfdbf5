"""How an engine runs: in turns, within its resources, in threads, and until it is stopped. This loads no numba."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from orcp.problems.clock import Clock, GaveUp

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

# An engine is a generator. After each turn it yields about how many seconds of one core the turn was worth. It works
# that out from a count of steps and not from the clock, so that one worker repeats its answer.
Turns = Iterator[float]
OUT_OF_MEMORY = "the search reached its memory limit"


@dataclass(frozen=True)
class Resources:
    """What an engine may use."""

    clock: Clock
    threads: int = 1
    memory: int = 2**30  # bytes
    seed: int = 0
    share: float = 1  # of the clock's time that it can expect: other engines take the rest
    hints: bool = True  # off only to measure what a warm start buys

    def threads_that_fit(self, bytes_each: int, bytes_shared: int = 0) -> int:
        if (fitting := (self.memory - bytes_shared) // max(1, bytes_each)) < 1:
            raise GaveUp(OUT_OF_MEMORY)
        return min(self.threads, fitting)


def run(turns: Turns) -> None:
    """All turns, for an engine that works alone."""
    for _ in turns:
        pass


@contextmanager
def stop_flag(clock: Clock, also: Callable[[], object] = bool) -> Iterator[NDArray[np.int64]]:
    """A cell that turns to 1 once the clock has run out or `also` is true. Kernels poll it with `shared_read`."""
    flag = np.array([clock.expired], np.int64)
    with clock.watching(lambda: flag.fill(1), also):
        try:
            yield flag
        finally:
            flag.fill(1)


def in_threads(work: Callable[[_Item], _Result], items: Iterable[_Item], threads: int) -> list[_Result]:
    if threads == 1:
        return list(map(work, items))
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, items))

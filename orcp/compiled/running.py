"""Running kernels in threads, and stopping them. This loads no numba."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from orcp.problems.clock import Clock

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Means:
    """What an engine may use."""

    clock: Clock
    threads: int = 1
    memory: int = 2**30  # bytes
    seed: int = 0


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

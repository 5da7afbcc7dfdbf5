"""One deadline for a whole solve, which any thread can also stop early."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from numbers import Real

from orcp.problems.errors import InputError, quoted


class GaveUp(Exception):
    """Work ended without an answer: the time ran out, or it would not fit. The message says which."""


def seconds(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise InputError(f"the time limit must be a finite number of seconds, not {quoted(value)}")
    return float(value)


class Clock:
    def __init__(self, seconds: float = math.inf, parent: "Clock | None" = None) -> None:
        self._started = time.monotonic()
        self._deadline = self._started + seconds
        self._parent = parent

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def left(self) -> float:
        own = max(0.0, self._deadline - time.monotonic())
        return min(own, self._parent.left) if self._parent else own

    @property
    def expired(self) -> bool:
        return self.left <= 0

    def stop(self) -> None:
        self._deadline = -math.inf

    def share(self, fraction: float) -> "Clock":
        """A clock for one step: it gets `fraction` of what is left, and stops with this one."""
        return Clock(self.left * fraction, self)

    def turn(self, steps_left: int) -> "Clock":
        """A clock for the next of several steps. Most end early, so each may take more than an even share."""
        return self.share(max(0.4, 1 / steps_left))

    def check(self) -> None:
        if self.expired:
            raise GaveUp("the time limit ran out")

    @contextmanager
    def watching(self, interrupt: Callable[[], object], also: Callable[[], object] = bool) -> Iterator[None]:
        """Call `interrupt` once the clock has run out or `also` is true, to stop a solver that cannot look."""
        done = threading.Event()

        def watch() -> None:
            while not done.wait(0.02):
                if self.expired or also():
                    interrupt()

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            done.set()
            watcher.join()

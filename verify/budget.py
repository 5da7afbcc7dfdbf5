"""What a check may spend, so that no certificate can hang it or exhaust memory.

Reading the instance and the certificate is free. Whatever can grow faster than they do must be paid for first.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field

from orcp.problems.clock import Clock


class Unfinished(Exception):
    """The check gave up. That says nothing for or against the certificate."""


@dataclass
class Budget:
    """Steps count array cells, roughly. Unlike seconds, they are the same on every run."""

    clock: Clock = field(default_factory=Clock)
    memory: int | None = None  # bytes
    steps: int | None = None
    on_layer: Callable[[int, int], object] | None = None  # gets the number and the size of each layer of a walk
    spent: int = 0
    reserved: int = 0

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self.clock.expired:
            raise Unfinished("the time limit ran out")
        if self.steps is not None and self.spent > self.steps:
            raise Unfinished("it takes too many steps")

    def require(self, size: int) -> None:
        """Call it before allocating `size` bytes for a while."""
        if self.memory is not None and self.reserved + size > self.memory:
            raise Unfinished("it needs more than the memory limit")

    def reserve(self, size: int) -> None:
        """Call it before allocating `size` bytes for the rest of the check."""
        self.require(size)
        self.reserved += size
        self.spend(size // 8)

    def work_on(self, count: int, largest: int) -> None:
        """Call it before computing `count` integers of about this size. One long entry can make them all long."""
        size = count * (8 + sys.getsizeof(largest))
        self.require(size)
        self.spend(size)

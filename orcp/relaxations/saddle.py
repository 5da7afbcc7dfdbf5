"""A first-order method for the duals behind our bounds.

Any multipliers give a valid Lagrangian bound, so a rough dual found in milliseconds serves better than an
exact one found in minutes. The problems are given as matrix products and are never written out row by row.
"""

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from orcp.problems.clock import Clock

Floats = NDArray[np.float64]
_FIRST_RESTART = 20


class Saddle(ABC):
    """min over x, max over y, of a bilinear function. The two steps must be stable at `balance` 1."""

    @abstractmethod
    def descend(self, x: Floats, y: Floats, balance: float) -> Floats:
        """A projected gradient step in x, its length divided by `balance`."""

    @abstractmethod
    def ascend(self, x: Floats, y: Floats, balance: float) -> Floats:
        """A projected gradient step in y, its length multiplied by `balance`."""

    def solve(self, x: Floats, y: Floats, steps: int, clock: Clock) -> tuple[Floats, Floats]:
        """Primal-dual hybrid gradient, with Halpern's anchoring and ever rarer restarts."""
        balance, done = 1.0, 0
        while done < steps and not clock.expired:
            anchor_x, anchor_y = x, y
            run_x, run_y = x, y
            length = min(max(_FIRST_RESTART, done // 4), steps - done)
            for step in range(length):
                x = self.descend(run_x, run_y, balance)
                reflected = 2 * x - run_x
                y = self.ascend(reflected, run_y, balance)
                pull = 1 / (step + 2)
                run_x = reflected + pull * (anchor_x - reflected)
                run_y = (1 - pull) * (2 * y - run_y) + pull * anchor_y
                if clock.expired:
                    break
            done += length
            moved_x, moved_y = self.distances(x - anchor_x, y - anchor_y)
            if max(moved_x, moved_y) < 1e-9:
                break
            if min(moved_x, moved_y) > 1e-9:
                balance = math.sqrt(balance * moved_y / moved_x)
        return x, y

    @abstractmethod
    def distances(self, dx: Floats, dy: Floats) -> tuple[float, float]:
        """The lengths of two moves, each in the norm that its step size defines."""


def scaled_length(move: Floats, step: Floats | float) -> float:
    return math.sqrt(float((move * move / step).sum()))

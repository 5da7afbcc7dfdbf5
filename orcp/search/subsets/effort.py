"""The work that the search has done, counted in steps so that it is the same on every run."""

STEPS_A_SECOND = 60_000_000
PYTHON_INTEGERS = 6  # times as slow as 64-bit ones
_BATCH = 10_000  # steps that a batch of states takes however small it is
_ITERATION = 3000  # and an iteration of a first-order method


class Effort:
    def __init__(self, has_python_integers: bool) -> None:
        self._slowdown = PYTHON_INTEGERS if has_python_integers else 1
        self._steps = 0.0

    def on_states(self, batches: int, steps: int) -> None:
        self._steps += (batches * _BATCH + steps) * self._slowdown

    def on_bounds(self, iterations: int, steps_each: float) -> None:
        """Multipliers are floats, whatever the instance's numbers."""
        self._steps += iterations * (_ITERATION + steps_each)

    def collect(self) -> float:
        """Nominal seconds since the last call."""
        seconds = self._steps / STEPS_A_SECOND
        self._steps = 0
        return seconds

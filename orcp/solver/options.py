"""The options of a solve, validated."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any

from orcp.problems import fields
from orcp.problems.clock import Clock
from orcp.problems.errors import InputError, quoted
from orcp.problems.numbers import whole
from orcp.solver.cores import cores

ENGINES = ("auto", "cpsat", "search")
TIME_LIMIT = 60.0
MEMORY = 2500
_MOST_WORKERS = 1024


def seconds(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise InputError(f"the time limit must be a finite number of seconds, not {quoted(value)}")
    return float(value)


@dataclass(frozen=True)
class Options:
    time_limit: float = TIME_LIMIT
    workers: int | None = None
    seed: int = 0
    engine: str = "auto"
    cross_check: bool = False
    memory: int = MEMORY  # megabytes for the search
    warm_start: bool = True  # off only to measure what it buys
    theorems: bool = True  # off where an exact algorithm is on trial, and must not vouch for itself

    def __post_init__(self) -> None:
        fields.store(
            self,
            time_limit=seconds(self.time_limit),
            workers=self.workers if self.workers is None else whole(self.workers, "workers", 1),
            seed=whole(self.seed, "the seed"),
            memory=whole(self.memory, "memory", 1),
        )
        fields.choice(self.engine, ENGINES, "engine")
        if self.cross_check and self.engine != "auto":
            raise InputError("a cross-check runs both engines, so none can be chosen")

    @property
    def threads(self) -> int:
        return min(self.workers or cores(), _MOST_WORKERS)

    def within(self, clock: Clock) -> dict[str, Any]:
        """The arguments for `solve` and `certify`, with the time that the clock has left."""
        shared = ("workers", "seed", "engine", "cross_check", "memory")
        return {"time_limit": clock.left, **{name: getattr(self, name) for name in shared}}

"""The options of a solve, validated."""

from dataclasses import dataclass
from typing import Any

from orcp.compiled.address_space import address_space_left
from orcp.problems import fields
from orcp.problems.clock import Clock, seconds
from orcp.problems.errors import InputError, quoted
from orcp.problems.limits import MEMORY
from orcp.problems.numbers import whole
from orcp.solver.cores import cores

ENGINES = ("auto", "cpsat", "search")
TIME_LIMIT = 60.0
_MOST_WORKERS = 1024


@dataclass(frozen=True)
class Options:
    time_limit: float = TIME_LIMIT
    workers: int | None = None
    seed: int = 0
    engine: str = "auto"
    cross_check: bool = False
    memory: int = MEMORY  # megabytes for the search, and for a proof
    prove: bool | None = None  # None: only where it takes about a second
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
        if not isinstance(self.prove, bool | None):
            raise InputError(f"prove must be True, False or None, not {quoted(self.prove)}")
        if self.cross_check and self.engine != "auto":
            raise InputError("a cross-check runs both engines, so none can be chosen")

    @property
    def threads(self) -> int:
        return min(self.workers or cores(), _MOST_WORKERS)

    @property
    def memory_bytes(self) -> int:
        """Half of what `ulimit -v` leaves is kept for libraries, threads and the result."""
        return int(max(2**20, min(self.memory * 2**20, address_space_left() / 2)))

    def within(self, clock: Clock) -> dict[str, Any]:
        """The arguments for `solve` and `certify`, with the time that the clock has left."""
        shared = ("workers", "seed", "engine", "cross_check", "memory", "prove")
        return {"time_limit": clock.left, **{name: getattr(self, name) for name in shared}}

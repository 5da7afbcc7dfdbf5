"""Timing one solve in a process of its own, and printing tables."""

import resource
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any

from orcp.runs.sweeps.sandbox import Lost, Sandbox

CORES = 2
_ADDRESS_SPACE = 12 * 2**30  # so that a solver that runs out of memory fails alone


@dataclass(frozen=True)
class Measured:
    value: Any  # None if the process died
    seconds: float
    megabytes: int


def measured(
    work: Callable[[], Any], seconds: float, imports: Sequence[str] = (), grace: float | None = None
) -> Measured:
    """`imports` are loaded before the clock starts. The process is killed `grace` seconds after its time is up."""
    sandbox = Sandbox()
    try:
        found: Measured = sandbox.call(
            partial(_timed, work, imports), seconds + (seconds + 30 if grace is None else grace)
        )
    except Lost:
        return Measured(None, seconds, 0)
    finally:
        sandbox.close()
    return found


def _timed(work: Callable[[], Any], imports: Sequence[str]) -> Measured:
    resource.setrlimit(resource.RLIMIT_AS, (_ADDRESS_SPACE, _ADDRESS_SPACE))
    for name in imports:
        import_module(name)
    started = time.perf_counter()
    value = work()
    return Measured(value, time.perf_counter() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)


def markdown(headings: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines) + "\n"

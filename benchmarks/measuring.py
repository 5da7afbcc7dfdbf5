"""Timing one solve in a process of its own, and printing tables."""

import resource
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any

from orcp.compiled.building import build
from orcp.runs.hunts.measuring import ORACLE
from orcp.runs.sweeps.sandbox import Lost, Sandbox
from orcp.solver.cover_certificates import DUAL
from orcp.solver.engines import ENGINES

CORES = 2
_SECONDS_TO_BUILD = 300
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


def build_compiled_modules() -> None:
    """So that no run pays for compiling. Each in a process of its own, whose peak memory later runs do not inherit."""
    for module in *(engine.module for engine in ENGINES if engine.is_compiled), DUAL, ORACLE:
        measured(partial(build, module), _SECONDS_TO_BUILD)


def markdown(headings: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines) + "\n"

"""Keeping within `ulimit -v`. Python survives a failed allocation, but LLVM and OR-Tools end the whole process."""

import math
import os
import sys
from contextlib import suppress
from pathlib import Path

from orcp.problems.clock import GaveUp

_TO_LOAD = 450 * 2**20  # either library, with the stacks and heaps of its first threads


def address_space_left() -> float:
    """In bytes."""
    with suppress(ImportError, OSError):
        import resource  # not on every system

        if (limit := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            return limit - int(Path("/proc/self/statm").read_text().split()[0]) * os.sysconf("SC_PAGE_SIZE")
    return math.inf


def require_room_to_load(library: str) -> None:
    if address_space_left() < (_TO_LOAD // 3 if library in sys.modules else _TO_LOAD):
        raise GaveUp(f"the limit on this process's memory leaves no room for {library}")

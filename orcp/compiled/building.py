"""Compiling in a process of its own, which goes on if the solve ends first. A time limit never waits for it."""

import subprocess
import sys
import threading
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from orcp.compiled.cache import folder_for

_START = "import sys; sys.path[:] = sys.argv[2:]; from orcp.compiled.building import build; build(sys.argv[1])"
_builders: dict[str, threading.Thread] = {}
_lock = threading.Lock()


def _marker(module: str) -> Path | None:
    spec = find_spec(module)
    assert spec and spec.origin
    folder = folder_for(Path(spec.origin))
    return folder and folder / f"{module}.built"


def is_ready(module: str) -> bool:
    """Whether to import it now. If not, a build is under way. Where none can be made, its first call compiles it."""
    if (marker := _marker(module)) is None or marker.exists():
        return True
    with _lock:
        if module not in _builders:
            _builders[module] = threading.Thread(target=_in_a_process, args=(module,), daemon=True)
            _builders[module].start()
    return not _builders[module].is_alive()


def _in_a_process(module: str) -> None:
    nowhere, command = subprocess.DEVNULL, [sys.executable, "-c", _START, module, *sys.path]
    with suppress(OSError):
        subprocess.run(command, stdin=nowhere, stdout=nowhere, stderr=nowhere, start_new_session=True)


def build(module: str) -> None:
    """Of several processes that want the same module, one compiles and the others wait for it."""
    if (marker := _marker(module)) is None:
        return
    with marker.with_suffix(".lock").open("w") as lock:
        with suppress(ImportError, OSError):  # without locks the work is only done twice
            import_module("fcntl").lockf(lock, import_module("fcntl").LOCK_EX)
        if not marker.exists():
            import_module(module).warm()
            marker.touch()

"""Compiling in a process of its own, which goes on if the solve ends first. A time limit never waits for it."""

import subprocess
import sys
import threading
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

from orcp.compiled import cache
from orcp.compiled.address_space import require_room_to_load
from orcp.compiled.keys import key_for
from orcp.problems.clock import GaveUp
from orcp.problems.errors import described

_START = "import sys; sys.path[:] = sys.argv[2:]; from orcp.compiled.building import build; build(sys.argv[1])"
_ready: set[str] = set()
_builders: dict[str, threading.Thread] = {}
_failures: dict[str, str] = {}
_lock = threading.Lock()


def _listing(module: str) -> str:
    """The name of the entry that lists all kernels of a module."""
    spec = find_spec(module)
    assert spec and spec.origin
    return f"{module}-{key_for(Path(spec.origin))}.built"


def is_built(module: str) -> bool:
    """Whether the cache holds all of its kernels, undamaged."""
    listed = cache.read(_listing(module))
    return listed is not None and all(cache.read(entry) is not None for entry in listed.decode().split())


def is_ready(module: str) -> bool:
    """Whether `load` has its answer at once. If not, a build is under way."""
    with _lock:
        if module not in _ready and module not in _builders:
            if is_built(module):
                _ready.add(module)
            else:
                builder = threading.Thread(target=_build_somehow, args=(module,), daemon=True)
                builder.start()
                _builders[module] = builder
    return module in _ready or not _builders[module].is_alive()


def load(module: str) -> ModuleType:
    """Raises GaveUp, with the reason, if it cannot be had."""
    if module in _failures:
        raise GaveUp(_failures[module])
    require_room_to_load("numba")
    return import_module(module)


def _build_somehow(module: str) -> None:
    """Where nothing can be saved, it is compiled in this process; but not if the compiler might take that down too."""
    try:
        status = build_in_a_process(module)[0] if cache.folders()[1] else 0
        if status < 0:
            raise GaveUp(f"the compiler was ended by signal {-status}")
        if not is_built(module):
            threading.current_thread().name = "orcp"  # the command must not unload the compiler under it
            load(module).warm()
    except Exception as error:
        _failures[module] = str(error) if isinstance(error, GaveUp) else f"compiling failed: {described(error)}"


def build_in_a_process(module: str, keeps_errors: bool = False) -> tuple[int, str]:
    """Its exit status, and the last line of its errors. It outlives this process, unless those are kept."""
    nowhere, command = subprocess.DEVNULL, [sys.executable, "-c", _START, module, *sys.path]
    try:
        errors = subprocess.PIPE if keeps_errors else nowhere
        done = subprocess.run(command, stdin=nowhere, stdout=nowhere, stderr=errors, start_new_session=not keeps_errors)
    except OSError as error:
        return 1, described(error)
    return done.returncode, (done.stderr or b"").decode(errors="replace").strip().rpartition("\n")[2]


def build(module: str) -> None:
    """Of several processes that want the same module, one compiles and the others wait for it."""
    if is_built(module) or (folder := cache.folders()[1]) is None:
        return
    with (folder / _listing(module)).with_suffix(".lock").open("w") as lock:
        with suppress(ImportError, OSError):  # without locks the work is only done twice
            import_module("fcntl").lockf(lock, import_module("fcntl").LOCK_EX)
        if not is_built(module):
            cache.clear_out_old_entries()
            load(module).warm()
            entries = import_module("orcp.compiled.saved_kernels").used
            cache.write(_listing(module), " ".join(sorted(entries)).encode())

"""Where compiled code is kept. It is never beside the sources, which may be read-only. This loads no numba."""

import hashlib
import os
import platform
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

_PACKAGES = Path(__file__).parents[2]
_IMPORT = re.compile(r"^from ((?:orcp|heuristics)[\w.]*) import (\([^)]*|.*)", re.MULTILINE)


@cache
def folder_for(source: Path) -> Path | None:
    """The cache of the kernels in the file `source`. None if nothing can be written anywhere."""
    for root in _roots():
        with suppress(OSError):
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            # A cache holds code, so one that another user could have prepared is never read.
            if not hasattr(os, "getuid") or root.stat().st_uid == os.getuid():
                folder = root / f"{source.parent.name}.{source.stem}-{_stamp(source)}"
                folder.mkdir(exist_ok=True)
                if os.access(folder, os.W_OK):
                    return folder
    return None


def _roots() -> Iterator[Path]:
    if chosen := os.environ.get("ORCP_CACHE"):
        yield Path(chosen)
    with suppress(RuntimeError, OSError):  # there may be no home
        yield user_cache_path("orcp")
    with suppress(OSError):
        yield Path(tempfile.gettempdir(), f"orcp-{os.getuid() if hasattr(os, 'getuid') else 'cache'}")


def _stamp(source: Path) -> str:
    """Numba notices only a change in a kernel's own file. A kernel can inline whatever that file imports."""
    reached, waiting = {source}, [source]
    while waiting:
        fresh = set(_imported(waiting.pop())) - reached
        reached |= fresh
        waiting += fresh
    contents = sorted(hashlib.sha256(_text(file).encode()).hexdigest() for file in reached)
    return hashlib.sha256(repr((contents, _toolchain())).encode()).hexdigest()[:16]


@cache
def _text(source: Path) -> str:
    return source.read_text(encoding="utf-8")


@cache
def _imported(source: Path) -> list[Path]:
    """Our own modules among its imports. Each is written `from MODULE import NAMES`, and a name may be a module."""
    candidates = []
    for module, names in _IMPORT.findall(_text(source)):
        place = _PACKAGES.joinpath(*module.split("."))
        candidates += [place.with_suffix(".py"), *(place / f"{name}.py" for name in re.findall(r"\w+", names))]
    return [file for file in candidates if file.is_file()]


@cache
def _toolchain() -> tuple[str, ...]:
    return version("numba"), sys.version, _processor()


def _processor() -> str:
    """Machines of several kinds may share one home."""
    with suppress(OSError), open("/proc/cpuinfo") as lines:
        return next((line for line in lines if line.startswith(("flags", "Features"))), platform.machine())
    return platform.machine() + platform.node()

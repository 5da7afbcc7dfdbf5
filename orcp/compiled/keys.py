"""What compiled code depends on. No path or date is part of it, so a cache survives a reinstall or a copy."""

import hashlib
import os
import platform
import re
import sys
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

_PACKAGES = Path(__file__).parents[2]
_IMPORT = re.compile(r"^from ((?:orcp|heuristics)[\w.]*) import (\([^)]*|.*)", re.MULTILINE)
_SETTINGS = "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX", "NUMBA_OPT", "NUMBA_BOUNDSCHECK"


def key_for(source: Path, detail: str = "") -> str:
    """For the code in the file `source`. A kernel can inline whatever that imports, however indirectly."""
    reached, waiting = {source}, [source]
    while waiting:
        fresh = set(_imported(waiting.pop())) - reached
        reached |= fresh
        waiting += fresh
    contents = sorted(hashlib.sha256(_text(file).encode()).hexdigest() for file in reached)
    return hashlib.sha256(repr((contents, detail, _toolchain())).encode()).hexdigest()[:16]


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
def _toolchain() -> tuple[object, ...]:
    versions = [version(package) for package in ("numba", "llvmlite", "numpy")]
    processor = os.environ.get("NUMBA_CPU_NAME") or _processor()
    return versions, sys.version, platform.machine(), processor, [os.environ.get(name) for name in _SETTINGS]


def _processor() -> str:
    """Machines of several kinds may share one home."""
    with suppress(OSError), open("/proc/cpuinfo") as lines:
        return next((line for line in lines if line.startswith(("flags", "Features"))), platform.machine())
    return platform.machine() + platform.node()

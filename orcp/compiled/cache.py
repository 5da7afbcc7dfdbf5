"""Where compiled code is kept. It is never beside the sources, which may be read-only. This loads no numba."""

import hashlib
import os
import platform
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path


@cache
def folder_for(sources: Path) -> Path | None:
    """The cache of the kernels in the folder `sources`. None if nothing can be written anywhere."""
    for root in _roots():
        with suppress(OSError):
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            # A cache holds code, so one that another user could have prepared is never read.
            if not hasattr(os, "getuid") or root.stat().st_uid == os.getuid():
                folder = root / f"{sources.name}-{_stamp(sources)}"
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


def _stamp(sources: Path) -> str:
    """Numba notices only a change in a kernel's own file, and not in those of the kernels that it calls."""
    files = sorted({*sources.glob("*.py"), *Path(__file__).parent.glob("*.py")})
    with_kernels = (file for file in files if b"numba" in (text := file.read_bytes()) or b"kernel" in text)
    state = [(str(file), file.stat().st_mtime_ns, file.stat().st_size) for file in with_kernels]
    return hashlib.sha256(repr((state, version("numba"), sys.version, _processor())).encode()).hexdigest()[:16]


def _processor() -> str:
    """Machines of several kinds may share one home."""
    with suppress(OSError), open("/proc/cpuinfo") as lines:
        return next((line for line in lines if line.startswith(("flags", "Features"))), platform.machine())
    return platform.machine() + platform.node()

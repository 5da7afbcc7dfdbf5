"""Where compiled code is kept: files with a checksum, in a folder that only its owner can write. This loads no numba.

Entries are pickles, and so code. One is read only if it and its folder belong to this user or to root, and nobody else
may write to them. An entry that is damaged or not trusted counts as missing, and so is built again.
"""

import hashlib
import os
import re
import shutil
import stat
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

_FREE_BYTES = 2**26  # room for all engines
_UNUSED_SECONDS = 30 * 24 * 3600  # after which an entry is cleared out
_OURS = re.compile(r"[\w.]+-[0-9a-f]{16}(\.(kernel|built|lock)\w*)?")
_DIGEST_BYTES = 32


@cache
def folders() -> tuple[list[Path], Path | None]:
    """Those to read from, and the last of them if it can be written."""
    readable = []
    for folder in _candidates():
        with suppress(OSError):
            folder.mkdir(mode=0o755, parents=True, exist_ok=True)
        with suppress(OSError):
            if _is_trusted(folder.lstat()) and _is_trusted(folder.stat()):
                readable.append(folder)
                if os.access(folder, os.W_OK) and shutil.disk_usage(folder).free >= _FREE_BYTES:
                    return readable, folder
    return readable, None


def _candidates() -> Iterator[Path]:
    if chosen := os.environ.get("ORCP_CACHE"):
        yield Path(chosen).absolute()
    with suppress(RuntimeError, OSError):  # there may be no home
        yield user_cache_path("orcp")
    with suppress(OSError):
        yield Path(tempfile.gettempdir(), f"orcp-{os.getuid() if hasattr(os, 'getuid') else 'cache'}")


def _is_trusted(status: os.stat_result) -> bool:
    """A symbolic link's own mode means nothing."""
    is_closed = stat.S_ISLNK(status.st_mode) or not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
    return not hasattr(os, "getuid") or (status.st_uid in (0, os.getuid()) and is_closed)


def _digest(name: str, content: bytes) -> bytes:
    return hashlib.sha256(name.encode() + content).digest()


def read(name: str) -> bytes | None:
    def without_links(path: str, flags: int) -> int:
        return os.open(path, flags | getattr(os, "O_NOFOLLOW", 0))

    for folder in folders()[0]:
        with suppress(OSError), open(folder / name, "rb", opener=without_links) as file:
            if _is_trusted(os.fstat(file.fileno())) and file.read(_DIGEST_BYTES) == _digest(
                name, content := file.read()
            ):
                with suppress(OSError):
                    os.utime(file.fileno())  # so that it counts as used
                return content
    return None


def write(name: str, content: bytes) -> bool:
    """Whole or not at all. Returns which."""
    if (folder := folders()[1]) is None:
        return False
    partial = None
    try:
        descriptor, partial = tempfile.mkstemp(prefix=name, dir=folder)
        with open(descriptor, "wb") as file:
            file.write(_digest(name, content) + content)
        os.chmod(partial, 0o644)  # an image may be built by root and run by another user
        os.replace(partial, folder / name)
    except OSError:
        with suppress(OSError):
            os.unlink(partial or "")
        return False
    return True


def clear_out_old_entries() -> None:
    """Other versions and processors may share the folder, so it is disuse that tells. Version 0.2 wrote folders."""
    folder = folders()[1]
    for entry in folder.iterdir() if folder else ():
        with suppress(OSError):
            match = _OURS.fullmatch(entry.name)
            if not match or time.time() - entry.lstat().st_mtime < _UNUSED_SECONDS:
                continue
            if match[1]:
                entry.unlink()
            elif any(entry.rglob("*.nbi")):
                shutil.rmtree(entry)

"""A sweep's file: one JSON object a line, appended as each instance ends."""

import errno
import json
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from orcp.formats.saving import writing
from orcp.formats.text import reading
from orcp.problems.errors import InputError, at
from orcp.problems.results import FORMAT
from orcp.runs.sweeps.tasks import Record

_OPENING = json.dumps({"format": FORMAT, "family": ""})[:-2].encode()
_UNSUPPORTED = (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP)
_log = logging.getLogger(__name__)


def _read(stream: BinaryIO) -> tuple[list[Record], int]:
    """The whole records, and where they end. A kill may have cut the last line short."""
    records, end = [], 0
    for number, line in enumerate(stream, 1):
        try:
            record = json.loads(line) if line.strip() else None
        except (ValueError, RecursionError):
            if not line.endswith(b"\n") and _OPENING.startswith(line[: len(_OPENING)]):
                break
            record = False
        if record is not None:
            if not isinstance(record, dict) or not {"family", "size", "seed", "settings"} <= record.keys():
                raise InputError(f"line {number}: this is not a line of a sweep")
            if record.get("format") != FORMAT:
                raise InputError(f"line {number}: its format is unknown; this release reads format {FORMAT}")
            records.append(record)
        end += len(line)
    return records, end


def read_records(path: str | PathLike[str]) -> list[Record]:
    with at(path), reading(Path(path)) as stream:
        return _read(stream)[0]


class Journal:
    def __init__(self, stream: BinaryIO, settings: Record) -> None:
        self._stream, self._settings = stream, settings
        stream.seek(0)
        self.records, end = _read(stream)
        for record in self.records:
            if (theirs := record["settings"]) != settings:
                other = [key for key in settings if not isinstance(theirs, dict) or theirs.get(key) != settings[key]]
                raise InputError(f"it holds a sweep with other settings ({', '.join(other)}); choose another file")
        stream.truncate(end)
        stream.seek(max(0, end - 1))
        if stream.read(1) not in (b"", b"\n"):
            stream.write(b"\n")

    def append(self, record: Record) -> None:
        self._stream.write(json.dumps(record | {"settings": self._settings}).encode() + b"\n")
        self._stream.flush()
        try:
            os.fsync(self._stream.fileno())
        except OSError as error:
            if error.errno not in _UNSUPPORTED:
                raise


@contextmanager
def opened(path: Path, settings: Record) -> Iterator[Journal]:
    with writing(path), path.open("a+b") as stream:
        with at(path):
            _lock(stream)
            journal = Journal(stream, settings)
        yield journal


def _lock(stream: BinaryIO) -> None:
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):  # network file systems report either
            raise InputError("another sweep is writing to it") from None
        except OSError:
            _log.warning("%s: its file system has no locks, so let no other sweep write to it", stream.name)

"""Writing files whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from orcp.formats.native import write_json
from orcp.problems.errors import InputError
from orcp.problems.instances import Instance, require_instance


@contextmanager
def writing(path: str | PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {(error.strerror or str(error)).lower()}") from None


def _beside(target: Path) -> Path:
    return target.with_name(f".orcp-{uuid.uuid4().hex}.tmp")


def _is_stream(path: Path) -> bool:
    return path.exists() and not path.is_file() and not path.is_dir()


def check_writable(path: str | PathLike[str], inputs: Iterable[str | PathLike[str]] = ()) -> None:
    """Fail now, and not after the work, if `write_whole` could not write here."""
    target = Path(os.path.realpath(path))
    with writing(path):
        if _is_stream(Path(path)):
            return
        if target.exists():
            if any(os.path.exists(other) and target.samefile(other) for other in inputs):
                raise InputError(f"{path}: this is an input file, and would be lost")
            target.open("ab").close()
        probe = _beside(target)
        probe.touch()
        probe.unlink()


def write_whole(path: str | PathLike[str], content: str | bytes) -> None:
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    with writing(path):
        if _is_stream(Path(path)):
            Path(path).write_bytes(data)
            return
        draft = _beside(target)
        try:
            with draft.open("xb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def save(instance: Instance, path: str | PathLike[str]) -> None:
    """Write an instance as orcp's JSON, whole or not at all.

    Parameters
    ----------
    instance : of any of the three problems.
    path : the file to write.

    >>> import orcp
    >>> instance = orcp.generate("shop", 4)
    >>> orcp.save(instance, "shop.json")
    >>> orcp.load("shop.json") == instance
    True
    """
    require_instance(instance)
    write_whole(path, write_json(instance))

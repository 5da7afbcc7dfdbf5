"""pytest's node ids, from the dotted names that JUnit reports and coverage.py have.

`a.b.C` may be the class C of a/b.py, or the file a/b/C.py, or of a folder `a.b`. Only the project's files can tell.
"""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from pathlib import Path

from orcp.formats.loaded import counted

_MOST_FOLDERS = 20_000  # that are searched for a test's file


def dotted(path: str) -> tuple[str, ...]:
    return tuple(path.removesuffix(".py").replace("/", ".").split("."))


class NodeIds:
    def __init__(self, known_files: Iterable[str], folders: Sequence[Path]) -> None:
        self._known, self._folders = _by_dotted_tails(known_files), [*folders, Path()]
        self._found: dict[str, str] = {}
        self._guessed: list[str] = []

    def of(self, scope: str, name: str) -> str:
        """`scope` is the module and any classes. A module that pytest skips whole has a name and no scope."""
        if not scope:
            return self._scope(name)
        return f"{self._scope(scope)}::{name}"

    def notes(self) -> list[str]:
        if not self._guessed:
            return []
        which = f"{counted(len(self._guessed), 'test module')}, such as {self._guessed[0]!r}"
        return [f"no file was found for {which}, so the path is a guess; run orcp in the project's folder"]

    def _scope(self, scope: str) -> str:
        if scope not in self._found:
            parts = tuple(scope.split("."))
            self._found[scope] = _located(parts, self._known) or _located(parts, self._on_disk) or self._guess(parts)
        return self._found[scope]

    @cached_property
    def _on_disk(self) -> dict[tuple[str, ...], list[str]]:
        return _by_dotted_tails(dict.fromkeys(file for folder in self._folders for file in _files_below(folder)))

    def _guess(self, parts: tuple[str, ...]) -> str:
        end = len(parts)
        while end > 1 and parts[end - 1][:1].isupper():
            end -= 1
        self._guessed.append(".".join(parts))
        return "::".join(["/".join(parts[:end]) + ".py", *parts[end:]])


def _by_dotted_tails(files: Iterable[str]) -> dict[tuple[str, ...], list[str]]:
    """A module's name lacks the folders that are not packages."""
    found = defaultdict(list)
    for file in files:
        for depth in range(file.count("/") + 1):
            found[dotted(file.split("/", depth)[-1])].append(file)
    return found


def _located(parts: tuple[str, ...], files: dict[tuple[str, ...], list[str]]) -> str | None:
    for end in range(len(parts), 0, -1):
        candidates = files.get(parts[:end], [])
        exact = [file for file in candidates if dotted(file) == parts[:end]]
        if len(exact or candidates) == 1:
            return "::".join([(exact or candidates)[0], *parts[end:]])
    return None


def _files_below(root: Path) -> Iterator[str]:
    for folder, inner, files in islice(os.walk(root), _MOST_FOLDERS):
        is_environment = "pyvenv.cfg" in files
        inner[:] = (
            [] if is_environment else sorted(name for name in inner if name[0] not in "._" and name != "node_modules")
        )
        yield from (
            Path(folder, file).relative_to(root).as_posix() for file in files if file.endswith((".py", ".rst", ".txt"))
        )

"""What every tool's reader gets, and what it fills in."""

from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from orcp.formats.loaded import Loaded, Nouns, counted
from orcp.formats.reading import Reading
from orcp.formats.text import decode, read_bytes
from orcp.problems import limits
from orcp.problems.cover import CoverInstance, CoverSet, Element
from orcp.problems.errors import InputError, at


@dataclass(frozen=True)
class Source:
    path: Path
    data: bytes
    reading: Reading

    def text(self) -> str:
        return decode(self.data, self.reading.encoding)[0]

    def rows_beside(self, name: str) -> list[str] | None:
        """The lines below the header of a file that the tool writes into the same folder, if it is there."""
        if not (path := self.path.with_name(name)).is_file():
            return None
        with at(name):
            return decode(read_bytes(path), self.reading.encoding)[0].strip().split("\n")[1:]


@dataclass
class Suite:
    noun: str  # for what tests cover
    tests: dict[str, None] = field(default_factory=dict)  # in the order in which they ran
    covering: dict[str, Collection[str]] = field(default_factory=dict)
    uncovered: int = 0
    lists_all_tests: bool = False
    notes: list[str] = field(default_factory=list)
    _pairs: int = 0

    def add(self, target: str, tests: Collection[str]) -> None:
        if not tests:
            self.uncovered += 1
            return
        self._pairs = limits.check_count(
            self._pairs + len(tests), f"pairs of a test and a {self.noun}", limits.OPERATIONS
        )
        self.covering[target] = tests

    def loaded(self, source: Source) -> Loaded:
        if not self.covering:
            raise InputError(f"no test covers any {self.noun}")
        limits.check_count(len(self.tests), "tests")
        limits.check_count(len(self.covering), "sets")
        notes = list(self.notes)
        if self.uncovered:
            notes.append(f"left out {counted(self.uncovered, self.noun)} that no test covers")
        if not self.lists_all_tests and source.reading.durations is None:
            notes.append(
                "tests that cover nothing cannot be known from this file; --durations adds them, and the times"
            )
        sets = [CoverSet(target, list(tests)) for target, tests in self.covering.items()]
        return Loaded(CoverInstance(map(Element, self.tests), sets), tuple(notes), Nouns(element="test", set=self.noun))

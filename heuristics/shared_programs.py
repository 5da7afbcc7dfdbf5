"""One LP for all the algorithms that round it on the same case."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from orcp.forms.case import Case
from orcp.problems.clock import Clock
from orcp.relaxations.linear_program import LinearProgram

_Program = TypeVar("_Program", bound=LinearProgram)


@contextmanager
def shared(case: Case, clock: Clock, name: Hashable, build: Callable[[], _Program]) -> Iterator[_Program]:
    """The program is off the shelf while in use, since an algorithm that overran may still be running."""
    shelf, key = vars(case).setdefault("_programs", {}), (case.form, name)
    program = shelf.pop(key, None) or build()
    program.clock = clock
    yield program
    shelf[key] = program

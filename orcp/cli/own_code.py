"""The one place where a name becomes code: `--algorithm FILE.py:FUNCTION`."""

import sys
from contextlib import redirect_stdout

from orcp.problems.errors import InputError
from orcp.runs.own_algorithm import Choice, RuleInFile, chosen


def choices(names: list[str], guarantee: str | None = None) -> list[Choice]:
    """Checked once, before any file is read."""
    for name in names:
        if name.endswith(".py"):
            raise InputError(f"name the function too, as in {name}:schedule")
    with redirect_stdout(sys.stderr):
        found: list[Choice] = [RuleInFile(name) if ":" in name else name for name in names]
        chosen(found, guarantee)
    return found

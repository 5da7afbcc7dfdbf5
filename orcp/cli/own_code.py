"""The one place where a name becomes code: `--algorithm FILE.py:FUNCTION`."""

import sys
from contextlib import redirect_stdout
from typing import TYPE_CHECKING

from orcp.own_packages import PACKAGES, require_ours
from orcp.problems.errors import InputError

if TYPE_CHECKING:
    from orcp.runs.own_algorithm import Choice


def choices(names: list[str], guarantee: str | None = None) -> list["Choice"]:
    """Checked once, before any file is read."""
    for package in PACKAGES:  # `python -m orcp` looks in the current folder first
        require_ours(package)
    from orcp.runs.own_algorithm import RuleInFile, chosen

    for name in names:
        if name.endswith(".py"):
            raise InputError(f"name the function too, as in {name}:schedule")
    with redirect_stdout(sys.stderr):
        found: list[Choice] = [RuleInFile(name) if ":" in name else name for name in names]
        chosen(found, guarantee)
    return found

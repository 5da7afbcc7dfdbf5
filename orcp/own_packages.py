"""`heuristics` and `verify` are common names, so a user's own file may stand where Python looks for ours."""

import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from orcp.problems.errors import InputError

PACKAGES = ("heuristics", "verify")


class _Hidden(InputError, ImportError):
    """One line on the command line, and the failed import that it is in a script."""


@cache
def require_ours(package: str) -> None:
    """The user's file is located, and never run."""
    if package in sys.modules:
        origin = getattr(sys.modules[package], "__file__", None)
    else:
        origin = spec.origin if (spec := find_spec(package)) else None
    if origin is None:
        return
    found = Path(origin)
    found = found.parent if found.stem == "__init__" else found
    if found.resolve() != (Path(__file__).parent.parent / package).resolve():
        raise _Hidden(
            f"your {found} hides orcp's own package {package!r}; "
            f"rename it, say to my_{found.name}, and start Python again"
        )

"""The ids of a table, and the lists that refer to them."""

import re
from collections.abc import Collection

from orcp.problems.errors import InputError, quoted

_NOTHING = ("-", "--", "\u2013", "\u2014", "none", "n/a", "na", "nil", "null")


class Names:
    """The ids of a table, for reading the cells that refer to them."""

    def __init__(self, ids: Collection[str]) -> None:
        self.ids = ids
        self._known = {self._key(name): name for name in ids} | {name: name for name in ids}

    @staticmethod
    def _key(name: str) -> str:
        """A spreadsheet may turn 3 into 3.0."""
        return re.sub(r"^(\d+)[.,]0+$", r"\1", name)

    def _find(self, name: str) -> str | None:
        return self._known.get(name) or self._known.get(self._key(name))

    def listed(self, cell: str, what: str) -> list[str]:
        """A list is separated by semicolons, commas, bars or spaces; ids may hold those too."""
        splits = ([cell], *(re.split(marks, cell) for marks in (r"[;|\n]", r"[;|\n,]", r"[;|,\s]")))
        readings = dict.fromkeys(tuple(part.strip() for part in parts if part.strip()) for parts in splits)
        found = [[name for name in map(self._find, parts) if name] for parts in readings if all(map(self._find, parts))]
        if len(found) > 1:
            raise InputError(f"{what} {quoted(cell)} is ambiguous: it can mean {found[0]} or {found[1]}")
        if not found:
            parts = re.split(r"\s*[;|\n,]\s*", cell)
            missing = next((part for part in parts if part and not self._find(part)), cell)
            raise InputError(f"{what} names the unknown id {quoted(missing)}")
        return found[0]

    def lists_nothing(self, cell: str) -> bool:
        return not cell or (cell.lower() in _NOTHING and cell not in self.ids)

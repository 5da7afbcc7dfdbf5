"""What the two kinds of cover table share: their cells, and building the instance."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from orcp.formats.loaded import Loaded, Nouns, counted
from orcp.formats.tables.columns import numbers_of
from orcp.formats.tables.headings import Meaning
from orcp.formats.tables.names import Names
from orcp.formats.tables.table import Row, Table
from orcp.problems import limits
from orcp.problems.cover import CoverInstance, CoverSet, Element
from orcp.problems.errors import InputError, at, quoted

ELEMENT_FIELDS = ("cost", "after_all", "after")
SET_FIELDS = ("weight", "need")
TICKS = {"false": 0, "no": 0, "x": 1, "true": 1, "yes": 1, "\u2713": 1, "\u2714": 1}
BITS = {"": 0, "0": 0, "1": 1, "0.0": 0, "1.0": 1, "0,0": 0, "1,0": 1}
_ENTRIES = BITS | TICKS


def is_binary(table: Table, column: int) -> bool:
    return table.cells(column) <= _ENTRIES.keys()


def count_in(table: Table, cell: str) -> int:
    """How often the cell says that something is covered."""
    if (known := _ENTRIES.get(cell.lower())) is not None:
        return known
    value = table.number(cell, "an entry")
    if value.denominator != 1:
        raise InputError(f"an entry must be 0, 1 or a count, not {quoted(cell)}")
    return int(value)


def take_durations_as_costs(table: Table) -> None:
    if "cost" not in table.fields():
        table.meanings = [Meaning("cost", True) if each.field == "duration" else each for each in table.meanings]


def properties_of(table: Table, row: Row, columns: Mapping[str, int], names: Names) -> dict[str, Any]:
    """The row's filled cells, as arguments for an element or a set."""
    given = numbers_of(table, row, columns)
    for field in "after_all", "after":
        if field in columns and not names.lists_nothing(cell := row.cells[columns[field]]):
            if "|" in cell and cell not in names.ids and (field == "after" or re.search("[;,]", cell)):
                raise InputError(f"{quoted(cell)} offers a choice, but in a cover an element follows all that it lists")
            given["after_all"] = given.get("after_all", []) + names.listed(cell, field)
    return given


def built_cover(
    table: Table, elements: Mapping[str, dict[str, Any]], sets: Mapping[str, dict[str, Any]], nouns: Nouns
) -> Loaded:
    def built(kind: Callable[..., Any], what: str, name: str, given: dict[str, Any]) -> Any:
        with at(f"{what} {quoted(name)}"):
            return kind(name, **given)

    if uncovered := [name for name, given in sets.items() if name and not given["elements"]]:
        examples = ", ".join(map(quoted, uncovered[:5])) + ", ..." * (len(uncovered) > 5)
        table.notes.append(f"left out {counted(len(uncovered), nouns.set)} that nothing covers: {examples}")
    limits.check_count(len(elements) - ("" in elements), "elements")
    limits.check_count(len(sets) - ("" in sets) - len(uncovered), "sets")
    instance = CoverInstance(
        [built(Element, "element", name, given) for name, given in elements.items() if name],
        [built(CoverSet, "set", name, given) for name, given in sets.items() if name and given["elements"]],
    )
    return Loaded(instance, nouns=nouns)

"""A cover table with a row for each pair of an element and a set."""

from typing import Any

from orcp.formats.loaded import Loaded, Nouns
from orcp.formats.tables import covers
from orcp.formats.tables.columns import columns_of, refuse_others
from orcp.formats.tables.names import Names
from orcp.formats.tables.table import Table
from orcp.problems.errors import InputError, quoted

_FIELDS = ("element", "set", *covers.ELEMENT_FIELDS, *covers.SET_FIELDS)


def read_cover_pairs(table: Table) -> Loaded:
    covers.take_durations_as_costs(table)
    columns = columns_of(table, (*_FIELDS, "covered"))
    refuse_others(table, columns.values(), _FIELDS)
    for field in "element", "set":
        if field not in columns:
            raise InputError(f"line {table.line}: the column {field!r} is missing; --column {field}=HEADING names it")
    names = Names({row.cells[columns["element"]] for row in table.rows} - {""})
    elements: dict[str, dict[str, Any]] = {}
    sets: dict[str, dict[str, Any]] = {}
    members: dict[str, dict[str, None]] = {}
    for row in table.rows:
        element, group = row.cells[columns["element"]], row.cells[columns["set"]]
        with row.place():
            for what, name, found, own in (
                ("element", element, elements, covers.ELEMENT_FIELDS),
                ("set", group, sets, covers.SET_FIELDS),
            ):
                given = covers.properties_of(table, row, {key: columns[key] for key in own if key in columns}, names)
                if given and not name:
                    raise InputError(f"the row gives a {next(iter(given))}, but no {what}")
                for field, value in given.items():
                    if found.setdefault(name, {}).setdefault(field, value) != value:
                        raise InputError(f"{what} {quoted(name)} has another {field} on an earlier line")
                found.setdefault(name, {})
            if element and ("covered" not in columns or covers.count_in(table, row.cells[columns["covered"]])):
                members.setdefault(group, {})[element] = None
    sets = {name: {"elements": list(members.get(name, ())), **given} for name, given in sets.items()}
    nouns = Nouns(**{field: table.meanings[columns[field]].noun or field for field in ("element", "set")})
    return covers.built_cover(table, elements, sets, nouns)

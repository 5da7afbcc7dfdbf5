"""A cover table with elements along one side and sets along the other."""

import re
from collections import Counter
from typing import Any

from orcp.formats.loaded import Loaded, Nouns
from orcp.formats.tables import columns, covers
from orcp.formats.tables.headings import Meaning, corner_meanings, meaning_of
from orcp.formats.tables.table import Table
from orcp.problems.errors import InputError, quoted

ASK_FOR_ROWS = "give --rows elements if its rows are to be ordered, as tests are, or --rows sets if its columns are"
_AS_ENTRIES = "take it as part of the matrix with --format cover-matrix"


def key_column(table: Table) -> int:
    """The column of ids is the first that says so, or else the first."""
    if not table.header[0] or table.field(0) == "job" or corner_meanings(table.header[0]):
        return 0
    named = (
        column
        for column, meaning in enumerate(table.meanings)
        if meaning.field in ("element", "set", "id") and (meaning.is_firm or column == 0 or _holds_ids(table, column))
    )
    return next(named, 0)


def _holds_ids(table: Table, column: int) -> bool:
    """Numbers under `line` may as well be durations on a machine, unless the first column cannot hold the ids."""
    return not covers.is_binary(table, column) and (covers.is_binary(table, 0) or not columns.is_numeric(table, column))


def corner(table: Table) -> list[Meaning]:
    """What the heading of the ids says of the rows, and perhaps of the columns."""
    key = key_column(table)
    return corner_meanings(table.header[key]) or [table.meanings[key]]


def _rows_are_sets(table: Table, key: int) -> bool:
    if table.reading.rows:
        return table.reading.rows == "sets"
    if (said := corner(table)[0].field) in ("element", "set"):
        return said == "set"
    if table.fields() & {"duration", *covers.ELEMENT_FIELDS}:
        return False
    has_tests_across = all(re.match(r"test|tc?[\W_]?\d", name, re.IGNORECASE) for name in table.header[key + 1 :])
    if table.has_headings and (table.reading.format != "cover-matrix" or has_tests_across):
        raise InputError(f"line {table.line}: the matrix's corner does not say what its rows are; {ASK_FOR_ROWS}")
    cause = "the corner does not say what the rows are" if table.has_headings else "the matrix has no headings"
    table.notes.append(f"{cause}, so the rows are taken as the elements to order; --rows sets orders the columns")
    return False


def _settle_meanings(table: Table, key: int) -> None:
    """A column of 0s and 1s is part of the matrix, even if it is called `feature` or `p`."""
    is_asked_for = table.reading.format == "cover-matrix"
    for column in columns.other_columns(table, key):
        meaning = table.meanings[column]
        is_time = meaning.field == "duration" and len(table.header[column]) > 1 and not is_asked_for
        is_property = meaning.field in (*covers.ELEMENT_FIELDS, *covers.SET_FIELDS) and meaning.is_firm
        is_unfilled_list = meaning.field == "after" and table.cells(column) == {""}
        if meaning.field and not (is_time or is_property or is_unfilled_list) and covers.is_binary(table, column):
            table.meanings[column] = Meaning()
        elif meaning.field in ("id", "element", "set") and table.header[column].lower().endswith("name"):
            table.pass_over(column)


def _refuse_doubtful_entries(table: Table, entries: list[int], known: tuple[str, ...]) -> None:
    """Since any count means covered, a column of times or priorities would pass for part of the matrix."""
    counting = [column for column in entries if not covers.is_binary(table, column)]
    fields = {column for column in counting if table.field(column) not in (None, "id", "job", "element", "set")}
    for column in entries:
        if table.meanings[column].is_firm and (column in fields or table.field(column) == "cost"):
            raise columns.refusal(table, column, known)
    if table.reading.format == "cover-matrix":
        return
    for column in entries:
        if column in fields or columns.is_misspelt(table, column):
            raise columns.refusal(table, column, known, _AS_ENTRIES)
    # A 0 among the counts is evidence that they are counts. So is a family of headings, such as l1 and l2.
    families = Counter(map(_family, (table.header[column] for column in entries)))
    with_zero = {column for column in entries if table.cells(column) & {"", "0", "0.0", "false", "no"}}
    if counting and not with_zero.intersection(counting):
        for column in counting:
            if families[_family(table.header[column])] == 1 or not (with_zero or table.reading.rows):
                raise columns.refusal(table, column, known, _AS_ENTRIES)


def _family(heading: str) -> str:
    return re.sub(r"\d+|^.$", "", heading)


def _nouns(table: Table, by_set: bool, headings: list[str]) -> Nouns:
    down, across = ("set", "element") if by_set else ("element", "set")
    said = corner(table)
    if len(said) == 1 and len(families := set(map(_family, headings))) == 1:
        said.append(meaning_of(families.pop().strip()))  # line 1, line 2
    return Nouns(**{side: each.noun for side, each in zip((down, across), said) if each.field == side and each.noun})


def read_cover_matrix(table: Table) -> Loaded:
    key = key_column(table)
    _settle_meanings(table, key)
    by_set = _rows_are_sets(table, key)
    if not by_set:
        covers.take_durations_as_costs(table)
    known = covers.SET_FIELDS if by_set else covers.ELEMENT_FIELDS
    fields = columns.columns_of(table, known)
    entries, names = columns.other_columns(table, key, *fields.values()), columns.ids_of(table, key)
    _refuse_doubtful_entries(table, entries, known)
    rows: dict[str, dict[str, Any]] = {}
    ticked: dict[str, list[str]] = {table.header[column]: [] for column in entries}
    for row in table.rows:
        with row.place():
            columns.require_all_cells(table, row)
            headings = [table.header[column] for column in entries if _is_ticked(table, column, row.cells[column])]
            given = covers.properties_of(table, row, fields, names)
        rows[row.cells[key]] = given | ({"elements": headings} if by_set else {})
        for heading in headings:
            ticked[heading].append(row.cells[key])
    if counting := [quoted(table.header[column]) for column in entries if not covers.is_binary(table, column)]:
        table.notes.append(f"any count above 0 is read as covered, as in the column {counting[0]}")
    nouns = _nouns(table, by_set, list(ticked))
    if by_set:
        return covers.built_cover(table, {name: {} for name in ticked}, rows, nouns)
    return covers.built_cover(table, rows, {name: {"elements": members} for name, members in ticked.items()}, nouns)


def _is_ticked(table: Table, column: int, cell: str) -> bool:
    try:
        return covers.count_in(table, cell) > 0
    except InputError as error:
        advice = "--column or --ignore-column takes a column out of the matrix"
        raise InputError(f"column {quoted(table.header[column])}: {error}; {advice}") from None

"""What all kinds of table share: finding their columns, and refusing those that nothing explains."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from orcp.formats.loaded import Nouns
from orcp.formats.tables.headings import meaning_of, plain_name
from orcp.formats.tables.names import Names
from orcp.formats.tables.table import FIELDS, Row, Table
from orcp.problems.errors import InputError, nearest, quoted

JOB_FIELDS = ("duration", "weight", "release", "after", "after_all", "after_any", "need")
_COMMON_HEADINGS = ("prerequisites", "predecessors", "deadline", "priority")
_OFTEN_MISSPELT = ("duration", "weight", "release", "after_all", "after_any", "need", "cost", *_COMMON_HEADINGS)


def columns_of(table: Table, wanted: Collection[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, heading in enumerate(table.header):
        field = table.field(column)
        if field in columns:
            both = f"{quoted(table.header[columns[field]])} and {quoted(heading)}"
            advice = f"pass one over, as with --ignore-column {_as_argument(heading)}"
            raise InputError(f"line {table.line}: the columns {both} both mean {field}; {advice}")
        if field and field in wanted:
            columns[field] = column
    return columns


def other_columns(table: Table, *used: int) -> list[int]:
    return [column for column in range(len(table.header)) if column not in used and table.field(column) != "comment"]


def _as_argument(text: str) -> str:
    """As every common shell takes it."""
    if re.fullmatch(r"[\w=.-]+", text):
        return text
    return f"'{text}'" if re.search(r'["$`\\!]', text) else f'"{text}"'


def refusal(table: Table, column: int, known: Collection[str], otherwise: str = "") -> InputError:
    """Why a column cannot be read, and the options that settle it."""
    heading, field = table.header[column], table.field(column) or ""
    guess: str | None = "FIELD"
    if field.startswith("perhaps ") or field == "cost":
        guess = "duration" if field == "cost" else field.removeprefix("perhaps ")
        guess = "cost" if guess == "duration" and "cost" in known else guess
        cause = f"what is the column {quoted(heading)}? It has more than one meaning"
    elif field and field not in (*FIELDS, "job", "covered"):
        cause, guess = f"the column {quoted(heading)} cannot be used, since orcp has no {field}", None
    elif near := (not field and nearest(plain_name(heading), [*known, *_COMMON_HEADINGS])):
        cause, guess = f"unknown column {quoted(heading)}; did you mean {near!r}?", near
    else:
        cause = f"{'this kind of table has no' if field else 'unknown'} column {quoted(heading)}"
    ways = [f"pass it over with --ignore-column {_as_argument(heading)}", *filter(None, [otherwise])]
    if guess and known:
        if guess not in known or guess in table.fields():
            guess = "FIELD"
        choices = f" ({', '.join(known)})" if guess == "FIELD" else ""
        ways.insert(0, f"read it with --column {_as_argument(f'{guess}={heading}')}{choices}")
    advice = ", or ".join(ways)
    return InputError(f"line {table.line}: {cause.removesuffix('?')}{'?' if cause[-1] == '?' else ';'} {advice}")


def refuse_others(table: Table, used: Collection[int], known: Collection[str], otherwise: str = "") -> None:
    for column in other_columns(table, *used):
        raise refusal(table, column, known, otherwise)


def is_misspelt(table: Table, column: int) -> bool:
    """Any heading could name a machine or a set, so a slip of the pen must not pass for one."""
    name = plain_name(table.header[column])
    if table.field(column) or meaning_of(name).field or name.startswith("release_"):
        return False
    near = nearest(name, _OFTEN_MISSPELT)
    return near is not None and abs(len(near) - len(name)) < 3


def id_column(table: Table) -> int:
    """Where a table has both ids and names, the names are comments."""
    named = [
        column
        for column, meaning in enumerate(table.meanings)
        if meaning.field in ("id", "job", "element")
        and (meaning.is_firm or column == 0 or not is_numeric(table, column))
    ]
    given = table.reading.columns.get("id")
    named.sort(key=lambda column: table.field(column) != "id" if given else not _is_headed(table, column, "id"))
    for column in named[1:]:
        if _is_headed(table, column, "name") or (table.field(column) == "job" and not is_numeric(table, column)):
            table.pass_over(column)
    if not named and table.field(0) in JOB_FIELDS:
        raise InputError(f"line {table.line}: the column 'id' is missing; name it with --column id=HEADING")
    return named[0] if named else 0


def _is_headed(table: Table, column: int, ending: str) -> bool:
    return plain_name(table.header[column]).endswith(ending)


def is_numeric(table: Table, column: int) -> bool:
    return all(cell[0].isdigit() for cell in table.cells(column) if cell)


def job_nouns(table: Table, key: int) -> Nouns:
    return Nouns(job=table.meanings[key].noun or "job")


def ids_of(table: Table, column: int) -> Names:
    lines: dict[str, int] = {}
    for row in table.rows:
        if not (name := row.cells[column]):
            raise InputError(f"line {row.line}: the id is missing")
        if lines.setdefault(name, row.line) != row.line:
            raise InputError(f"line {row.line}: the id {quoted(name)} is already used on line {lines[name]}")
    return Names(lines)


def numbers_of(table: Table, row: Row, columns: Mapping[str, int]) -> dict[str, Any]:
    """The row's filled cells of numbers, as arguments for one of the item classes."""
    return {
        field: table.number(cell, field)
        for field, column in columns.items()
        if not field.startswith("after") and (cell := row.cells[column])
    }


def require_all_cells(table: Table, row: Row) -> None:
    if row.is_short:
        raise InputError(f"the row has fewer cells than the header's {len(table.header)}")

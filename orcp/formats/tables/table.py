"""A table: its header, what each column means, and the numbers in its cells."""

import re
import unicodedata
from contextlib import AbstractContextManager
from dataclasses import dataclass

from orcp.formats.reading import Reading
from orcp.formats.tables.grids import Grid, Line, Unreadable, bare_matrix, best_header, normalised
from orcp.formats.tables.headings import Meaning, meaning_of, meanings_of, plain_name
from orcp.problems import fields
from orcp.problems.errors import InputError, at, quoted, unknown
from orcp.problems.numbers import Number, amount

FIELDS = ("id", "duration", "weight", "release", "after", "after_all", "after_any", "need", "element", "set", "cost")
_DECIMAL = re.compile(r"\d*([.,])\d+(e[-+]?\d+)?%?", re.IGNORECASE)
_PERHAPS_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_FULL_WIDTH = re.compile("[\uff01-\uff5e]")
_TOTALS = ("total", "totals", "grand total", "sum")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' \u00a0\u202f])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    is_short: bool

    def place(self) -> AbstractContextManager[None]:
        return at(f"line {self.line}")


class Table:
    """Reading it adds to `notes` what was assumed or left out."""

    def __init__(self, grid: Grid, reading: Reading) -> None:
        self.reading = reading
        self.separator = grid.separator
        self.notes: list[str] = []
        matrix = bare_matrix(grid)
        self.has_headings = matrix is None
        if matrix:
            self.line = grid.rows[0][0]
            header = ["", *map(str, range(1, len(matrix[0]) + 1))]
            body = [(line, [str(row + 1), *matrix[row]]) for row, (line, _) in enumerate(grid.rows)]
        else:
            header, body = self._header_and_body(grid.rows)
        self._keep_used_columns(header, body)
        self._find_meanings()
        self._refuse_damage(grid)
        # A number such as 1,5 shows which mark is the decimal one, where 1,500 alone would not.
        decimals = (_DECIMAL.fullmatch(cell) for row in self.rows for cell in row.cells if not cell.isalnum())
        self._marks = {match[1] for match in decimals if match and not _PERHAPS_THOUSANDS.fullmatch(match[0])}

    def _header_and_body(self, rows: list[Line]) -> tuple[list[str], list[Line]]:
        self.line = -best_header(rows, self.reading.headings())[1]
        if titles := [str(line) for line, _ in rows if line < self.line]:
            self.notes.append(f"line {', '.join(titles)} above the header was passed over")
        rows = rows[len(titles) :]
        if not rows or all(re.fullmatch(r"[-\d.,]+", cell) for cell in rows[0][1]):
            raise InputError(f"line {max(1, self.line)}: the table has no header row, and is no full 0/1 matrix")
        return rows[0][1], rows[1:]

    def _keep_used_columns(self, header: list[str], body: list[Line]) -> None:
        used = sorted(
            {column for cells in (header, *(cells for _, cells in body)) for column, cell in enumerate(cells) if cell}
        )
        for column in used[1:]:
            if column >= len(header) or not header[column]:
                line = next(line for line, cells in body if any(cells[column : column + 1]))
                raise InputError(f"line {line}: cell {column + 1} has no heading; a list with commas needs quotes")
        self.header = [header[column] for column in used]
        with self.place():
            fields.distinct(self.header, "two columns have the heading")
        self.rows = [
            Row(line, [cells[column] if column < len(cells) else "" for column in used], len(cells) <= used[-1])
            for line, cells in body
        ]

    def _find_meanings(self) -> None:
        ignored = {self._column_headed(heading) for heading in self.reading.ignore_columns}
        given: dict[int, str] = {}
        for field, heading in self.reading.columns.items():
            column = self._column_headed(heading)
            if column in ignored or column in given:
                raise InputError(f"the options give the column {quoted(heading)} two meanings")
            given[column] = fields.choice(field, FIELDS, "field")
        self.meanings = meanings_of(["# " if column in ignored else name for column, name in enumerate(self.header)])
        for column, heading in enumerate(self.header):
            field_meant = "id" if self.field(column) == "job" else self.field(column)
            if column in given:
                self.meanings[column] = Meaning(given[column], True, meaning_of(heading).noun)
            elif field_meant in given.values():
                self.pass_over(column)
                self.notes.append(f"the column {quoted(heading)} was passed over, as --column names another")

    def _column_headed(self, heading: str) -> int:
        heading = normalised(heading).strip()
        for key in str, str.casefold, plain_name:
            found = [column for column, other in enumerate(self.header) if key(other) == key(heading)]
            if len(found) == 1:
                return found[0]
        with self.place():
            raise unknown("heading", heading, self.header)

    def _refuse_damage(self, grid: Grid) -> None:
        if grid.ends_in_mid_line and [row for row in self.rows if row.is_short] == self.rows[-1:] != []:
            raise InputError(f"line {self.rows[-1].line}: the last row is cut short")
        if len(self.rows) > 1 and (last := self.rows[-1]).cells[0].lower().rstrip(":") in _TOTALS:
            raise InputError(f"line {last.line}: this looks like a row of totals; delete it, or give it another id")
        for row in Row(self.line, self.header, False), *self.rows:
            for column, cell in enumerate(row.cells):
                if type(cell) is Unreadable and self.field(column) != "comment":
                    where = f"cell {column + 1}" if row.line == self.line else quoted(self.header[column])
                    raise InputError(f"line {row.line}: {where} {cell}")

    def field(self, column: int) -> str | None:
        return self.meanings[column].field

    def fields(self) -> set[str | None]:
        return {meaning.field for meaning in self.meanings}

    def cells(self, column: int) -> set[str]:
        return {row.cells[column].lower() for row in self.rows}

    def pass_over(self, column: int) -> None:
        self.meanings[column] = Meaning("comment", True, self.meanings[column].noun)

    def place(self) -> AbstractContextManager[None]:
        return at(f"line {self.line}")

    def number(self, cell: str, what: str) -> Number:
        if cell.isascii() and cell.isdecimal() and len(cell) < 19:
            return int(cell)
        text = unicodedata.normalize("NFKC", cell) if _FULL_WIDTH.search(cell) else cell
        text = text.removesuffix("%").strip()
        if _PERHAPS_THOUSANDS.fullmatch(text):
            if (self._marks or {"," if self.separator == ";" else "."}) != {text[-4]}:
                raise InputError(f"{what} {quoted(cell)} is ambiguous: the mark may stand for decimals or thousands")
        elif grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped[1], "")
        if _DECIMAL.fullmatch(text.removeprefix("-")):
            text = text.replace(",", ".")
        value = amount(text, what)
        return amount(f"{value.numerator}/{value.denominator * 100}", what) if cell.endswith("%") else value

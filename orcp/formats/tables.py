"""CSV and TSV as spreadsheets save them: finding the separator and the header, and reading cells."""

import csv
import io
import re
import unicodedata
from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from itertools import islice

from orcp.problems import fields
from orcp.problems.errors import InputError, at, quoted
from orcp.problems.numbers import Number, amount

_SEPARATORS = ",;\t|"
_ROWS_BEFORE_HEADER = 20
_SPELLINGS = {
    "id": "id name",
    "job": "job task course order customer",
    "element": "element test test_case document item",
    "set": "set requirement intent fault",
    "duration": "duration processing_time length time seconds minutes hours days weeks",
    "weight": "weight",
    "release": "release release_date release_time",
    "after_all": "after_all afterall",
    "after_any": "after_any afterany",
    "need": "need",
    "cost": "cost",
    "comment": "comment comments note notes remark remarks description",
}
_MEANINGS = {spelling: meaning for meaning, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_DECIMAL = re.compile(r"\d*([.,])\d+(e[-+]?\d+)?%?", re.IGNORECASE)
_PERHAPS_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_FULL_WIDTH = re.compile("[\uff01-\uff5e]")
_TOTALS = ("total", "totals", "grand total", "sum")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' \u00a0\u202f])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")


def plain_name(heading: str) -> str:
    """The headings `After All` and `Duration (h)` become after_all and duration."""
    without_unit = re.sub(r"[(\[][^()\[\]]*[)\]]$", "", unicodedata.normalize("NFKC", heading))
    return "_".join(re.findall(r"[^\W_]+", without_unit.lower()))


def meaning_of(heading: str) -> str | None:
    name = "comment" if heading.startswith("# ") else plain_name(heading)
    return _MEANINGS.get(name) or _MEANINGS.get(name.removesuffix("_id").removesuffix("_name"))


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    is_short: bool

    def place(self) -> AbstractContextManager[None]:
        return at(f"line {self.line}")


class Table:
    def __init__(self, text: str, notes: list[str]) -> None:
        text = unicodedata.normalize("NFC", text).replace("\u00a0", " ")  # ids that look equal are equal
        declared = re.match(r'"?sep=(.)"?\n', text)
        text = text[declared.end() - 1 :] if declared else text
        candidates = (
            (_likeness(cells), -line, separator)
            for separator in (declared[1] if declared else _SEPARATORS)
            for line, cells in islice(_rows(text[:1_000_000], separator, strict=False), _ROWS_BEFORE_HEADER)
        )
        _, header_line, separator = max(candidates, key=lambda found: found[:2], default=((False, 0, 0), 0, ","))
        self.separator: str = separator
        self.line = -header_line
        rows = list(_rows(text, self.separator, strict=True))
        if titles := [str(line) for line, _ in rows if line < self.line]:
            notes.append(f"line {', '.join(titles)} above the header was passed over")
        rows = [(line, cells) for line, cells in rows if line >= self.line]
        if not rows or all(re.fullmatch(r"[-\d.,]+", cell) for cell in rows[0][1]):
            raise InputError(f"line {max(1, self.line)}: the table has no header row")
        self._keep_used_columns(rows[0][1], rows[1:])
        if not text.endswith("\n") and [row for row in self.rows if row.is_short] == self.rows[-1:] != []:
            raise InputError(f"line {self.rows[-1].line}: the last row is cut short")
        if len(self.rows) > 1 and (last := self.rows[-1]).cells[0].lower().rstrip(":") in _TOTALS:
            raise InputError(f"line {last.line}: this looks like a row of totals; delete it, or give it another id")
        # A number such as 1,5 shows which mark is the decimal one, where 1,500 alone would not.
        decimals = (_DECIMAL.fullmatch(cell) for row in self.rows for cell in row.cells if not cell.isalnum())
        self._marks = {match[1] for match in decimals if match and not _PERHAPS_THOUSANDS.fullmatch(match[0])}

    def _keep_used_columns(self, header: list[str], body: list[tuple[int, list[str]]]) -> None:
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
        self.meanings = [meaning_of(heading) for heading in self.header]
        self.rows = [
            Row(line, [cells[column] if column < len(cells) else "" for column in used], len(cells) <= used[-1])
            for line, cells in body
        ]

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


class Names:
    """The ids of a table, for reading the cells that refer to them."""

    def __init__(self, ids: Collection[str]) -> None:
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


def _rows(text: str, separator: str, strict: bool) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not blank, each with the line on which it starts."""
    # A mark after the text shows whether a quote was left open: it then ends up inside a cell.
    reader = csv.reader(io.StringIO(text + "\n\0"), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells and cells[-1].endswith("\0"):
                if strict and cells != ["\0"]:
                    raise InputError(f"line {line}: a quote is opened and never closed")
                return
            if any(stripped := [cell.strip().strip("\u200b\ufeff") for cell in cells]):
                yield line, stripped
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(f"line {line}: {error}") from None


def _likeness(cells: list[str]) -> tuple[bool, int, int]:
    """How much a row looks like the header. An empty corner is the mark of a matrix."""
    filled = sum(map(bool, cells))
    known = {meaning_of(cell) for cell in cells if len(cell) < 60} - {None}
    return filled + (not cells[0]) > 1, len(known) or not cells[0], len(cells) - cells[1:].count("")

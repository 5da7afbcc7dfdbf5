"""The cells of one sheet of an Excel workbook."""

import io
import re
import warnings
import zipfile
from typing import Any

import openpyxl
from openpyxl.utils.cell import column_index_from_string

from orcp.formats.tables.grids import Grid, Line, Unreadable, best_header, normalised, trimmed
from orcp.problems import limits
from orcp.problems.errors import InputError, quoted, unknown

_MOST_ROWS = 2**20  # Excel's own limit
_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):\1(\d{1,7})"')


def workbook_grid(data: bytes, sheet: str | None) -> tuple[Grid, list[str]]:
    """With a note if the sheet was chosen among several."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.FILE_BYTES:
                raise InputError(f"unpacked, it is larger than the limit of {limits.FILE_BYTES // 2**20} MiB")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            return _chosen_grid(data, sheet)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part causes
        raise InputError("this is no .xlsx workbook, or a damaged one; unpack it, or save it as CSV") from error


def _chosen_grid(data: bytes, name: str | None) -> tuple[Grid, list[str]]:
    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=stored, keep_links=False)
        for stored in (True, False)
    )
    titles = [sheet.title for sheet in values.worksheets]
    if name is None:
        titles = [title for title in titles if values[title].sheet_state == "visible"]
    elif not (titles := [title for title in titles if title.casefold() == name.casefold()]):
        raise unknown("sheet", name, [sheet.title for sheet in values.worksheets])
    filled = {title: rows for title in titles if (rows := _rows(values[title], formulas[title]))}
    if not filled:
        raise InputError("the workbook is empty" if name is None else f"the sheet {quoted(name)} is empty")
    tables = [title for title, rows in filled.items() if len(filled) == 1 or _may_be_table(rows)]
    if len(tables) != 1:
        raise InputError(f"it has the sheets {', '.join(map(quoted, filled))}; choose one with --sheet")
    notes = [f"the sheet {quoted(tables[0])} was read; --sheet names another"] if len(filled) > 1 else []
    return Grid(filled[tables[0]]), notes


def _may_be_table(rows: list[Line]) -> bool:
    (is_wide, _, _), _ = best_header(rows, ())
    return is_wide and sum(sum(map(bool, cells)) > 1 for _, cells in rows) > 1


def _rows(values: Any, formulas: Any) -> list[Line]:
    for sheet in values, formulas:
        sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    rows: dict[int, list[str]] = {}
    count = 0
    for line, (stored, written) in enumerate(zip(values.iter_rows(), formulas.iter_rows()), 1):
        limits.check_count(line, "rows", _MOST_ROWS)
        count = limits.check_count(count + len(stored), "cells", limits.OPERATIONS)
        if any(cells := [_text(cell, source) for cell, source in zip(stored, written)]):
            rows[line] = cells
    # A sheet leaves out the blank cells at the end of a row.
    width = max(map(len, rows.values()), default=0)
    limits.check_count(width * len(rows), "cells", limits.OPERATIONS)
    for cells in rows.values():
        cells += [""] * (width - len(cells))
    _fill_merged(values, rows, width)
    return list(rows.items())


def _fill_merged(sheet: Any, rows: dict[int, list[str]], width: int) -> None:
    """A cell that is merged downwards holds for each of its rows. openpyxl's streaming mode does not list these."""
    with sheet._get_source() as source:
        ranges = _MERGED_DOWN.findall(source.read())
    count = 0
    for letters, top, bottom in ranges:
        column, lines = column_index_from_string(letters.decode()) - 1, range(int(top), int(bottom) + 1)
        count = limits.check_count(count + len(lines), "merged cells", limits.OPERATIONS)
        if column < width and lines.start in rows:
            for line in filter(rows.__contains__, lines):
                rows[line][column] = rows[lines.start][column]


def _text(cell: Any, source: Any) -> str:
    if cell.data_type == "e":
        return Unreadable(f"holds the error {cell.value}")
    if cell.value is None:
        if source.data_type == "f" and cell.data_type == "n":
            return Unreadable("is a formula with no stored value; open the workbook in a spreadsheet and save it")
        return ""
    # Spreadsheets show 15 digits; the rest is the noise of binary arithmetic.
    return f"{cell.value:.15g}" if isinstance(cell.value, float) else trimmed(normalised(str(cell.value)))

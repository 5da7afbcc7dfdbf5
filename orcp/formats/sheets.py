"""Writing CSV that opens safely in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from orcp.problems.cover import CoverInstance
from orcp.problems.instances import Instance
from orcp.problems.numbers import Number, to_text
from orcp.problems.solutions import Ordering, Solution

Cell = str | Number | float | None
SUFFIXES = {".csv": ",", ".tsv": "\t"}


def sheet(rows: Sequence[dict[str, Cell]], separator: str = ",") -> str:
    """The byte-order mark makes Excel read it as UTF-8."""
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    text = io.StringIO()
    table: Iterable[Iterable[Cell]] = (headings, *([row.get(heading) for heading in headings] for row in rows))
    # Quoted, so that a spreadsheet that splits at semicolons cannot find a formula inside a cell.
    needs_quotes = any(isinstance(cell, str) and ";" in cell for row in rows for cell in row.values())
    writer = csv.writer(text, delimiter=separator, quoting=csv.QUOTE_ALL if needs_quotes else csv.QUOTE_MINIMAL)
    writer.writerows([_safe(cell) for cell in row] for row in table)
    return "\ufeff" + text.getvalue()


def _safe(cell: Cell) -> str:
    """An apostrophe keeps text from being run as a formula, and 10/3 from becoming a date."""
    if isinstance(cell, str):
        return "'" + cell if cell.lstrip().startswith(tuple("=+-@")) or cell.startswith(tuple("\t\r")) else cell
    if isinstance(cell, Fraction):
        return "'" + text if "/" in (text := to_text(cell)) else text
    return "" if cell is None else str(cell)


def solution_rows(instance: Instance, solution: Solution) -> Iterator[dict[str, Cell]]:
    if isinstance(solution, Ordering):
        assert isinstance(instance, CoverInstance)
        cost = {element.id: element.cost for element in instance.elements}
        spent: Number = 0
        for position, name in enumerate(solution.order, 1):
            yield {"position": position, "element": name, "start": spent, "end": spent + cost[name]}
            spent += cost[name]
    else:
        for piece in solution.pieces:
            yield {"job": piece.job, "machine": piece.machine, "start": piece.start, "end": piece.end}

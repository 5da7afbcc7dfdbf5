"""The cells of a table that say what a job waits for: plain lists, or formulas."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import Any

from orcp.problems.errors import InputError, at, quoted
from orcp.problems.formula_text import parse_formula
from orcp.problems.formulas import Condition, Formula, condition, conjuncts

Split = Callable[[str], list[str]]
_FORMULA_MARK = re.compile(r"\b(and|or|of)\b|[()\[\]&]", re.IGNORECASE)
_NOTHING = ("", "none", "n/a", "-", "\u2013", "\u2014")


def read_prerequisites(cells: Mapping[str, str], known_ids: Collection[str], split: Split) -> dict[str, Any]:
    """Arguments for `Job`, from the cells of "after_all", "after_any" and "after". All of them must hold.

    `split` reads a plain list of ids. What fits the job's two lists goes there, and the rest into its formula.
    """
    given: dict[str, Any] = {}
    clauses: list[Condition] = []
    for field, cell in cells.items():
        if cell.strip().lower() in _NOTHING and cell not in known_ids:
            continue
        if (names := _plain_list(field, cell, split)) is not None:
            given.setdefault("after_any" if field == "after_any" else "after_all", []).extend(names)
        else:
            with at(f"{field} {quoted(cell)}"):
                clauses += conjuncts(parse_formula(cell, known_ids, "or" if field == "after_any" else "and"))
    rest = []
    for clause in clauses:
        if isinstance(clause, str):
            given["after_all"] = list(dict.fromkeys([*given.get("after_all", ()), clause]))
        elif clause.need == clause.depth == 1 and "after_any" not in given:
            given["after_any"] = clause.parts
        else:
            rest.append(clause)
    return given | ({"after": condition(Formula(rest))} if rest else {})


def _plain_list(field: str, cell: str, split: Split) -> list[str] | None:
    """None for a cell that only a formula can explain."""
    try:
        names = split(cell)
    except InputError:
        if _FORMULA_MARK.search(cell):
            return None
        raise
    bars = len(re.findall(r"\|+", cell.strip("| "))) - sum(name.count("|") for name in names)
    if 0 < bars < len(names) - 1:
        return None  # bars beside other separators
    if bars > 0 and field == "after":
        readings = " or ".join(quoted(str(Formula(names, need))) for need in (1, None))
        raise InputError(
            f"the bars in {quoted(cell)} are ambiguous; write {readings}, "
            "or give the column's heading to --column after_any=HEADING or --column after_all=HEADING"
        )
    return names

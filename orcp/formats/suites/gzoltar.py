"""GZoltar's matrix: a row of 0s and 1s for each test, which ends in its outcome, + or -.

The names come from tests.csv and spectra.csv, where those lie beside a file of GZoltar's own name.
"""

import re

from orcp.formats.suites.suite import Source, Suite
from orcp.problems import fields
from orcp.problems.errors import InputError

_TEST = re.compile(r"(.+?),(PASS|FAIL),")  # GZoltar quotes nothing, and a name may hold commas


def read_gzoltar(source: Source) -> Suite:
    rows = ["".join(line.split()) for line in source.text().strip().split("\n")]
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]) or not re.fullmatch(r"[01]+[+-]", row):
            raise InputError(f"line {number}: expected {len(rows[0]) - 1} entries of 0 or 1, and then + or -")
    tests = _names(source, "tests.csv", len(rows))
    components = _names(source, "spectra.csv", len(rows[0]) - 1)
    suite = Suite("component", dict.fromkeys(tests), lists_all_tests=True)
    covering: list[list[str]] = [[] for _ in components]
    for test, row in zip(tests, rows):
        for hit in re.finditer("1", row):
            covering[hit.start()].append(test)
    for component, own in zip(components, covering):
        suite.add(component, own)
    return suite


def _names(source: Source, file: str, count: int) -> list[str]:
    if source.path.stem != "matrix" or (lines := source.rows_beside(file)) is None:
        return [str(number + 1) for number in range(count)]
    names = [found[1] for found in map(_TEST.match, lines) if found] if file == "tests.csv" else lines
    if len(names) != count:
        raise InputError(f"{file} has {len(names)} names, but the matrix needs {count}")
    fields.distinct(names, f"{file} repeats")
    return names

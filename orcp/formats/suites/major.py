"""Major's killMap.csv. The tests' names come from testMap.csv, where that lies beside it."""

import csv
from collections import defaultdict

from orcp.formats.suites.suite import Source, Suite
from orcp.problems.errors import InputError, quoted

_KILLED, _ALIVE = ("FAIL", "TIME", "EXC"), ("LIVE", "UNCOV")


def read_major(source: Source) -> Suite:
    names = {row[0]: row[1] for row in csv.reader(source.rows_beside("testMap.csv") or ()) if len(row) > 1}
    suite = Suite("mutant", dict.fromkeys(names.values()), lists_all_tests=bool(names))
    suite.notes += ["the tests' names are from testMap.csv"] if names else []
    killing: dict[str, dict[str, None]] = defaultdict(dict)
    for number, line in enumerate(source.text().rstrip().split("\n")[1:], 2):
        test, mutant, outcome = (*line.strip().split(",", 2), "", "")[:3]
        if not (test.isdecimal() and mutant.isdecimal() and outcome in _KILLED + _ALIVE):
            raise InputError(f"line {number}: expected a test, a mutant and FAIL, TIME or EXC, not {quoted(line)}")
        if names and test not in names:
            raise InputError(f"line {number}: test {test} is not in testMap.csv")
        test = names.get(test, test)
        suite.tests[test] = None
        killing[mutant] |= {test: None} if outcome in _KILLED else {}
    for mutant, tests in killing.items():
        suite.add(mutant, tests)
    return suite

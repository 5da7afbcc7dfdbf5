"""coverage.py's data file, and its JSON report with contexts."""

import re
import sqlite3
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import closing, suppress
from pathlib import Path, PurePosixPath
from typing import Any

from orcp.formats.json_text import parse_json
from orcp.formats.loaded import counted
from orcp.formats.suites.node_ids import NodeIds
from orcp.formats.suites.suite import Source, Suite
from orcp.problems.errors import InputError

Measured = Iterable[tuple[str, Mapping[str, Collection[str]]]]  # for each file: the contexts of each line or branch
_PHASE = re.compile(r"(?:[^|:]*\|)?(.+)\|(?:setup|run|teardown)", re.DOTALL)  # perhaps after a static context
_TEST_FILE = re.compile(r"test_.*\.py|.*_tests?\.py|tests?\.py|conftest\.py")
_HOW = "record it with pytest --cov --cov-context=test"


def read_coverage(source: Source) -> Suite:
    return _read_data(source) if source.data.startswith(b"SQLite") else _read_report(source)


def _read_data(source: Source) -> Suite:
    try:
        from coverage import CoverageData, CoverageException
    except ImportError:
        raise InputError("reading it needs coverage.py: install orcp-solver with its coverage extra") from None
    try:
        contexts = _in_running_order(source.path)
        data = CoverageData(str(source.path))
        data.read()
        if data.has_arcs():  # it takes a query for each test and file, which is far quicker in memory
            data, on_disk = CoverageData(no_disk=True), data
            data.update(on_disk)
        files = {_relative(file, source.path): file for file in sorted(data.measured_files())}
        read = _branches if data.has_arcs() else _lines
        measured = ((name, read(data, file)) for name, file in files.items())
        return _suite("branch" if data.has_arcs() else "line", contexts, files, measured, source)
    except (CoverageException, sqlite3.Error) as error:
        raise InputError(f"not a sound data file of coverage.py: {' '.join(str(error).split())}") from None


def _in_running_order(path: Path) -> list[str]:
    """The API gives contexts as a set. Their numbers, in its documented table, tell which ran first."""
    with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as database:
        return [str(context) for (context,) in database.execute("SELECT context FROM context ORDER BY id")]


def _relative(file: str, data_file: Path) -> str:
    with suppress(ValueError):
        return Path(file).relative_to(data_file.resolve().parent).as_posix()
    return file.replace("\\", "/")


def _lines(data: Any, file: str) -> dict[str, Collection[str]]:
    return {str(line): contexts for line, contexts in sorted(data.contexts_by_lineno(file).items())}


def _branches(data: Any, file: str) -> dict[str, Collection[str]]:
    data.set_query_contexts(None)
    covering = defaultdict(list)
    for context in set().union(*data.contexts_by_lineno(file).values()):
        data.set_query_context(context)
        for arc in data.arcs(file):
            covering[arc].append(context)
    return {f"{start}->{end}": contexts for (start, end), contexts in sorted(covering.items())}


def _read_report(source: Source) -> Suite:
    report = parse_json(source.text())
    try:
        files = {name.replace("\\", "/"): entry for name, entry in report["files"].items()}
        if not all("contexts" in entry for entry in files.values()):
            raise InputError(f"it has no contexts; {_HOW}, and write it with coverage json --show-contexts")
        contexts = sorted({each for entry in files.values() for line in entry["contexts"].values() for each in line})
        measured = (
            (name, dict.fromkeys(map(str, entry.get("missing_lines", ())), ()) | entry["contexts"])
            for name, entry in files.items()
        )
        suite = _suite("line", contexts, files, measured, source)
    except (KeyError, TypeError, AttributeError):
        raise InputError("not a JSON report of coverage.py") from None
    if source.reading.durations is None:
        suite.notes.append(
            "the report does not keep the order in which the tests ran, so that of their names stands in"
        )
    return suite


def _suite(noun: str, contexts: list[str], files: Collection[str], measured: Measured, source: Source) -> Suite:
    node_ids = NodeIds(files, [source.path.parent])
    test_of = dict(_tests(contexts, node_ids))
    suite = Suite(noun, dict.fromkeys(test_of.values()), notes=node_ids.notes())
    tests, rank = list(suite.tests), {test: place for place, test in enumerate(suite.tests)}
    place_of = {context: rank[test] for context, test in test_of.items()}
    own = _test_code(tests, files)
    if own:
        suite.notes.append(f"left out the tests' own code, in {counted(len(own), 'file')}")
    for file, targets in measured:
        for target, seen in targets.items() if file not in own else ():
            places = {place_of[context] for context in seen if context in place_of}
            suite.add(f"{file}:{target}", [tests[place] for place in sorted(places)])
    return suite


def _tests(contexts: list[str], node_ids: NodeIds) -> Iterator[tuple[str, str]]:
    """pytest-cov names a context `node id|phase`, and coverage.py's own `test_function` names it `module.function`."""
    if phases := [found for found in map(_PHASE.fullmatch, contexts) if found]:
        yield from ((found[0], found[1]) for found in phases)
        return
    static = {context.partition("|")[0] for context in contexts if "|" in context}
    named = [context for context in contexts if context and context not in static]
    if not named or (len(named) == 1 and "." not in named[0]):
        raise InputError(f"it does not say which test covers what; {_HOW}")
    for context in named:
        dotted, _, function = context.rpartition("|")[2].rpartition(".")
        yield context, node_ids.of(dotted, function) if dotted and "::" not in context else context


def _test_code(tests: Iterable[str], files: Collection[str]) -> set[str]:
    """Each test would cover its own lines, and long tests would seem the best. Kept if nothing else was measured."""
    holders = {test.partition("::")[0] for test in tests}
    named = {file for file in files if _TEST_FILE.fullmatch(PurePosixPath(file).name)}
    tails = {file: {file.split("/", depth)[-1] for depth in range(file.count("/") + 1)} for file in named}
    own = {file for file in named if file.endswith("conftest.py") or tails[file] & holders}
    return own if len(own) < len(files) else set()

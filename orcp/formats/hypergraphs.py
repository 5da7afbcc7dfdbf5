"""Set-cover and hitting-set benchmark files. All become covers."""

from collections import defaultdict
from collections.abc import Sequence

from orcp.formats.tokens import Tokens
from orcp.problems import limits
from orcp.problems.cover import CoverInstance, CoverSet, Element
from orcp.problems.errors import InputError
from orcp.problems.numbers import Number


def numbered_cover(
    costs: Sequence[Number], sets: Sequence[Sequence[int]], weights: Sequence[Number] | None = None
) -> CoverInstance:
    """Elements and sets both get the ids 1, 2, ..."""
    names = [str(number) for number in range(max(len(costs), len(sets)) + 1)]
    return CoverInstance(
        [Element(name, cost) for name, cost in zip(names[1:], costs)],
        [
            CoverSet(name, [names[member] for member in members], weight=weight)
            for name, members, weight in zip(names[1:], sets, weights or [1] * len(sets))
        ],
    )


def _rows_and_columns(tokens: Tokens) -> tuple[int, int]:
    rows, columns = (tokens.count(tokens.word(f"the number of {what}"), what) for what in ("rows", "columns"))
    return rows, columns


def read_orlib(text: str) -> CoverInstance:
    """`rows columns`, the columns' costs, then for each row a count and its columns."""
    tokens = Tokens(text)
    rows, columns = _rows_and_columns(tokens)
    costs = [tokens.amount(tokens.word("a cost"), "a cost") for _ in range(columns)]
    sets = []
    for row in range(1, rows + 1):
        sets.append(tokens.labels(tokens.counted_words(f"columns of row {row}"), "column", columns))
        if not sets[-1]:
            raise tokens.error(f"row {row} is empty, so nothing can cover it")
    tokens.finish(f"{rows} rows")
    return numbered_cover(costs, sets)


def read_rail(text: str) -> CoverInstance:
    """`rows columns`, then for each column its cost, a count and its rows."""
    tokens = Tokens(text)
    rows, columns = _rows_and_columns(tokens)
    costs = []
    sets = defaultdict(list)
    for column in range(1, columns + 1):
        costs.append(tokens.amount(tokens.word(f"the cost of column {column}"), "a cost"))
        for row in tokens.labels(tokens.counted_words(f"rows of column {column}"), "row", rows):
            sets[row].append(column)
    tokens.finish(f"{columns} columns")
    if len(sets) < rows:
        empty = next(row for row in range(1, rows + 1) if row not in sets)
        raise InputError(f"row {empty} is in no column, so nothing can cover it")
    return numbered_cover(costs, [sets[row] for row in range(1, rows + 1)])


def read_coverage(text: str) -> CoverInstance:
    """A line for each test, with the numbers of what it covers. A test's id is its line number."""
    tokens = Tokens(text)
    covered_by, count = defaultdict(list), 0
    while tokens.has_more():
        count = limits.check_count(count + 1, "tests")
        for covered in {tokens.whole(word, "a covered id") for word in tokens.row("a test")}:
            covered_by[covered].append(str(tokens.line))
        limits.check_count(len(covered_by), "covered ids")
    # A blank line between tests is a test that covers nothing, so that ids stay line numbers.
    lines = enumerate(text.split("\n")[: tokens.line], 1)
    tests = [number for number, line in lines if not line.lstrip().startswith("#")]
    limits.check_count(len(tests), "tests")
    return CoverInstance(
        map(Element, tests), [CoverSet(covered, covered_by[covered]) for covered in sorted(covered_by)]
    )


def read_steiner(text: str) -> CoverInstance:
    """`elements triples`, then a triple a line."""
    tokens = Tokens(text)
    header = tokens.row("the header 'elements triples'", 2)
    size, count = tokens.count(header[0], "elements"), tokens.count(header[1], "triples")
    triples = [tokens.labels(tokens.row("a triple", 3), "element", size) for _ in range(count)]
    tokens.finish(f"{count} triples")
    return numbered_cover(unit_costs(size, triples), triples)


def read_pace(text: str) -> CoverInstance:
    """`p hs vertices edges`, then an edge a line."""
    tokens = Tokens(text, ("c", "#"))
    header = tokens.row("the header 'p hs vertices edges'", 4)
    if [word.lower() for word in header[:2]] != ["p", "hs"]:
        raise tokens.error("the header should be 'p hs vertices edges'")
    size, count = tokens.count(header[2], "vertices"), tokens.count(header[3], "edges")
    edges = [tokens.labels(tokens.row("an edge"), "vertex", size) for _ in range(count)]
    tokens.finish(f"{count} edges")
    return numbered_cover(unit_costs(size, edges), edges)


def read_hmetis(text: str) -> CoverInstance:
    """`edges vertices [fmt]`, then an edge a line. Fmt 1 puts a weight before each edge, 10 adds costs, 11 both."""
    tokens = Tokens(text, ("%", "#"))
    header = tokens.row("the header 'edges vertices [fmt]'")
    if len(header) < 2 or header[2:] not in ([], ["0"], ["1"], ["10"], ["11"]):
        raise tokens.error("the header should be 'edges vertices', and then perhaps 1, 10 or 11")
    count, size = tokens.count(header[0], "edges"), tokens.count(header[1], "vertices")
    has_costs, has_weights = divmod(int(header[2]) if header[2:] else 0, 10)
    edges, weights = [], []
    for _ in range(count):
        row = tokens.row("an edge")
        weights.append(tokens.amount(row.pop(0), "a weight") if has_weights else 1)
        if not row:
            raise tokens.error("the edge is empty, so nothing can cover it")
        edges.append(tokens.labels(row, "vertex", size))
    costs = [tokens.amount(tokens.row("a vertex weight", 1)[0], "a cost") for _ in range(size * has_costs)]
    tokens.finish(f"{count} edges")
    return numbered_cover(costs or unit_costs(size, edges), edges, weights)


def unit_costs(size: int, sets: Sequence[Sequence[int]]) -> list[int]:
    """Vertices that only a header claims cost memory but no bytes of file, so their number has its own limit."""
    limits.check_count(size - len(set().union(*sets)), "vertices without an edge", limits.UNLISTED)
    return [1] * size

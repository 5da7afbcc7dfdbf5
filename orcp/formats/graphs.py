"""Graph files. Each becomes min-sum vertex cover, with every undirected edge once."""

import re
from collections.abc import Iterable

from orcp.formats.hypergraphs import unit_costs
from orcp.formats.tokens import Tokens
from orcp.problems.cover import CoverInstance, CoverSet, Element


def _vertex_cover(size: int, pairs: Iterable[list[int]]) -> CoverInstance:
    edges = list(dict.fromkeys(tuple(sorted(pair)) for pair in pairs))
    return CoverInstance(
        [Element(number, cost) for number, cost in enumerate(unit_costs(size, edges), 1)],
        [CoverSet(f"{edge[0]}-{edge[-1]}", edge) for edge in edges],
    )


def read_dimacs(text: str) -> CoverInstance:
    """`p edge vertices edges`, then `e u v` lines. A loop is covered only by its own vertex."""
    tokens = Tokens(text, ("c", "C", "#"))
    header = tokens.row("the header 'p edge vertices edges'", 4)
    if not re.fullmatch("p (edges?|col)", " ".join(header[:2]).lower()):
        raise tokens.error("the header should be 'p edge vertices edges'")
    size, count = tokens.count(header[2], "vertices"), tokens.count(header[3], "edges")
    pairs = []
    while tokens.has_more():
        kind, *ends = tokens.row("an edge 'e u v'", 3)
        if kind.lower() != "e":
            raise tokens.error("an edge should be 'e u v'")
        pairs.append(tokens.labels(ends, "vertex", size))
    instance = _vertex_cover(size, pairs)
    # Where each edge is listed in both directions, headers count either the lines or the edges.
    if count not in (len(pairs), len(instance.sets)):
        raise tokens.error(f"the header announces {count} edges, but the file lists {len(pairs)}")
    return instance


def read_mtx(text: str) -> CoverInstance:
    """A square Matrix Market coordinate file. Its pattern is the graph; the diagonal is no edge."""
    tokens = Tokens(text, ("%", "#"))
    if not re.match(r"\s*%%MatrixMarket\s+matrix\s+coordinate", text, re.IGNORECASE):
        raise tokens.error("the banner should begin '%%MatrixMarket matrix coordinate'")
    header = tokens.row("the size line 'rows columns entries'", 3)
    size, columns, count = (tokens.count(*pair) for pair in zip(header, ("rows", "columns", "entries")))
    if size != columns:
        raise tokens.error(f"a graph's matrix is square, not {size} by {columns}")
    pairs = []
    for _ in range(count):
        entry = tokens.row("an entry")
        if not 2 <= len(entry) <= 4:
            raise tokens.error("an entry should be a row, a column and perhaps a value")
        pairs.append(tokens.labels(entry[:2], "index", size))
    tokens.finish(f"{count} entries")
    return _vertex_cover(size, (pair for pair in pairs if len(pair) == 2))

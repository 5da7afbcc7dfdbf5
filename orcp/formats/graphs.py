"""Graph files. Each becomes min-sum vertex cover, with every undirected edge once."""

import re
from collections.abc import Iterable

from orcp.formats.hypergraphs import unit_costs
from orcp.formats.loaded import Loaded
from orcp.formats.tokens import Tokens
from orcp.problems import limits
from orcp.problems.cover import CoverInstance, CoverSet, Element


def _vertex_cover(size: int, pairs: Iterable[list[int]]) -> CoverInstance:
    edges = list(dict.fromkeys(tuple(sorted(pair)) for pair in pairs))
    limits.check_count(len(edges), "edges")
    return CoverInstance(
        [Element(number, cost) for number, cost in enumerate(unit_costs(size, edges), 1)],
        [CoverSet(f"{edge[0]}-{edge[-1]}", edge) for edge in edges],
    )


def read_dimacs(text: str) -> Loaded:
    """`p edge vertices edges`, then `e u v` and `n vertex value` lines. A loop is covered only by its own vertex."""
    tokens = Tokens(text, ("c", "C", "#"))
    header = tokens.row("the header 'p edge vertices edges'", 4)
    if not re.fullmatch("p (edges?|col)", " ".join(header[:2]).lower()):
        raise tokens.error("the header should be 'p edge vertices edges'")
    size, count = tokens.count(header[2], "vertices"), tokens.count(header[3], "edges")
    pairs, valued = [], 0
    while tokens.has_more():
        kind, *words = tokens.row("an edge 'e u v'", 3)
        if kind.lower() == "n":
            tokens.label(words[0], "vertex", size)
            valued += 1
        elif kind.lower() == "e":
            pairs.append(tokens.labels(words, "vertex", size))
        else:
            raise tokens.error("a line should be an edge 'e u v', or a vertex's value 'n vertex value'")
    instance = _vertex_cover(size, pairs)
    notes = ["the vertex values on the 'n' lines are dropped: every vertex costs 1"] if valued else []
    # Where each edge is listed in both directions, headers count either the lines or the edges.
    if count not in (len(pairs), len(instance.sets)):
        mismatch = f"the header announces {count} edges, but the file lists {len(pairs)}"
        if not count == 2 * len(pairs) == 2 * len(instance.sets):
            raise tokens.error(mismatch)
        notes.append(f"{mismatch}; it is taken to count both directions, so check that the file is whole")
    return Loaded(instance, tuple(notes))


def read_mtx(text: str) -> Loaded:
    """A square Matrix Market coordinate file. Its pattern is the graph; the diagonal is no edge."""
    tokens = Tokens(text, ("%", "#"))
    if not re.match(r"\s*%%?MatrixMarket\s+matrix\s+coordinate", text, re.IGNORECASE):
        raise tokens.error("the banner should begin '%%MatrixMarket matrix coordinate'")
    header = tokens.row("the size line 'rows columns entries'", 3)
    size, columns, count = (tokens.count(*pair) for pair in zip(header, ("rows", "columns", "entries")))
    if size != columns:
        raise tokens.error(f"a graph's matrix is square, not {size} by {columns}")
    pairs, width = [], None
    for _ in range(count):
        entry = tokens.row("an entry", width)  # one that has lost an index would take its value for one
        if not 2 <= (width := len(entry)) <= 4:
            raise tokens.error("an entry should be a row, a column and perhaps a value")
        pairs.append(tokens.labels(entry[:2], "index", size))
    tokens.finish(f"{count} entries")
    notes = ("the entries' values are dropped: every edge has weight 1",) if width and width > 2 else ()
    return Loaded(_vertex_cover(size, (pair for pair in pairs if len(pair) == 2)), notes)

"""A graph as an edge a line, with or without a header and a weight. It becomes min-sum vertex cover."""

import ast
import csv
import re

import networkx as nx

from orcp.formats.loaded import Loaded
from orcp.problems import limits
from orcp.problems.cover import CoverInstance
from orcp.problems.errors import InputError, at, quoted
from orcp.problems.numbers import amount

_HEADING = re.compile(r"(source|src|target|dst|from|to|node|vertex|head|tail)[a-z_ ]*[12]?", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?[.,]?\d")
_OPENING_QUOTE = re.compile(r'(?<![^\s,;])"')
_QUOTED = re.compile(_OPENING_QUOTE.pattern + r'(?:[^"]|"")*+"')
_ATTRIBUTES = re.compile(r"""(?<=[\s,;])\{(?:\}$|'|"[^"]*":)""")  # as networkx writes them: {'weight': 3}


def read_edge_list(text: str) -> Loaded:
    rows, notes, dropped = [], [], set[str]()
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.strip(",; ") and not line.startswith(("#", "%")):
            with at(f"line {number}"):
                rows.append((number, _edge(line, dropped)))
    if rows and _is_header(rows[0][1], [words for _, words in rows[1:]]):
        number, headings = rows.pop(0)
        notes.append(f"line {number} is read as a header, not as an edge: {quoted(headings)}")
    if dropped:
        notes.append(f"of the edges' attributes only 'weight' is read; dropped are {quoted(sorted(dropped))}")
    graph, edges = nx.Graph(), 0
    for number, words in rows:
        with at(f"line {number}"):
            if len(words) not in (2, 3) or len(words) != len(rows[0][1]) or not all(words):
                raise InputError("every edge should be two vertices, and all or none of them a weight")
            one, other = (re.sub(r"^(\d+)\.0+$", r"\1", word) for word in words[:2])
            weight = amount(words[2].replace(",", "."), "a weight") if words[2:] else 1
            if graph.has_edge(one, other) and graph[one][other]["weight"] != weight:
                raise InputError(f"the edge {quoted(one)} - {quoted(other)} has another weight on an earlier line")
            edges = limits.check_count(edges + (not graph.has_edge(one, other)), "edges")
            graph.add_edge(one, other, weight=weight)
            limits.check_count(len(graph), "vertices")
    return Loaded(CoverInstance.from_graph(graph), tuple(notes))


def _edge(line: str, dropped: set[str]) -> list[str]:
    """Two vertices and perhaps a weight. The names of any other attributes are added to `dropped`."""
    found = _ATTRIBUTES.search(line) if line.endswith("}") else None
    if not found:
        return _words(line)
    ends, attributes = _words(line[: found.start()].rstrip()), _attributes(line[found.start() :])
    if len(ends) != 2:
        raise InputError("two vertices should come before the attributes; quote a name that holds a separator")
    dropped.update(attributes.keys() - {"weight"})
    return [*ends, str(amount(attributes.get("weight", 1), "a weight"))]


def _attributes(text: str) -> dict[str, str]:
    """Parsed, and never evaluated."""
    try:
        found = ast.parse(text, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        found = None
    if not isinstance(found, ast.Dict):
        raise InputError(f"the attributes {quoted(text)} should be a dictionary such as {{'weight': 3}}")
    return {
        str(key.value): _number(value, text) if key.value == "weight" else ""
        for key, value in zip(found.keys, found.values)
        if isinstance(key, ast.Constant)
    }


def _number(value: ast.expr, text: str) -> str:
    """Its digits as written, without the wrapping of np.float64(0.5), Decimal('0.5') or Fraction(1, 2)."""
    written = text.encode()[value.col_offset : value.end_col_offset].decode()
    wrapped = re.fullmatch(r"(?:np\.(?:u?int|float)\d+|Decimal|Fraction)\((.*)\)", written)
    return (wrapped[1].replace(", ", "/") if wrapped else written).strip("'")


def _words(line: str) -> list[str]:
    line = line.rstrip(",;")
    bare = _QUOTED.sub("_", line) if '"' in line else line
    separator = next((mark for mark in ";\t," if mark in bare), None)
    if '"' not in line:
        return [word.strip() for word in line.split(separator)]
    if _OPENING_QUOTE.search(bare):
        raise InputError("a quote is opened and not closed on this line")
    try:
        return [word.strip() for word in next(csv.reader([line], delimiter=separator or " ", skipinitialspace=True))]
    except csv.Error as error:
        raise InputError(str(error)) from None


def _is_header(first: list[str], others: list[list[str]]) -> bool:
    if any(map(_NUMBER.match, first)):
        return False
    numbered = bool(others) and all(word[:1].isdecimal() for words in others for word in words)
    named_again = any(word in words for words in others for word in first)
    stems = [found[1].lower() for word in first if (found := _HEADING.fullmatch(word))]
    are_headings = len(stems) == len(first) and stems != ["to", "to"]  # Toronto and Tokyo are none
    return numbered or len(first) == 3 or (are_headings and not named_again)

"""A graph as an edge a line, with or without a header and a weight. It becomes min-sum vertex cover."""

import re

import networkx as nx

from orcp.problems.cover import CoverInstance
from orcp.problems.errors import InputError, at, quoted
from orcp.problems.numbers import amount

_HEADING = re.compile(r"(source|src|target|dst|from|to|node|vertex|head|tail)[a-z_ ]*[12]?", re.IGNORECASE)


def read_edge_list(text: str) -> CoverInstance:
    lines = ((number, line.strip()) for number, line in enumerate(text.split("\n"), 1))
    rows = [(number, _words(line)) for number, line in lines if line.strip(",; ") and not line.startswith(("#", "%"))]
    if rows and _is_header(rows[0][1], [words for _, words in rows[1:]]):
        rows.pop(0)
    graph = nx.Graph()
    for number, words in rows:
        with at(f"line {number}"):
            if len(words) not in (2, 3) or len(words) != len(rows[0][1]) or not all(words):
                raise InputError("every edge should be two vertices, and all or none of them a weight")
            one, other = (re.sub(r"^(\d+)\.0+$", r"\1", word) for word in words[:2])
            weight = amount(words[2].replace(",", "."), "a weight") if words[2:] else 1
            if graph.has_edge(one, other) and graph[one][other]["weight"] != weight:
                raise InputError(f"the edge {quoted(one)} - {quoted(other)} has another weight on an earlier line")
            graph.add_edge(one, other, weight=weight)
    return CoverInstance.from_graph(graph)


def _words(line: str) -> list[str]:
    separator = next((mark for mark in ";\t," if mark in line), None)
    return [word.strip().strip('"') for word in line.rstrip(",;").split(separator)]


def _is_header(first: list[str], others: list[list[str]]) -> bool:
    if any(word[:1].isdecimal() for word in first):
        return False
    numbered = bool(others) and all(word[:1].isdecimal() for words in others for word in words)
    named_again = any(word in words for words in others for word in first)
    return numbered or len(first) == 3 or (all(map(_HEADING.fullmatch, first)) and not named_again)

"""Benchmark files that have lost or gained a number, and the dialects of graph files."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import orcp
from tests.formats.test_formats import FILES, PSPLIB, loaded


def edges(folder, text):
    return weighted_edges(loaded(folder, "edgelist", text.encode()))


def weighted_edges(instance):
    return {tuple(sorted(edge.elements)): edge.weight for edge in instance.sets}


def slips(text):
    """The text with each number in turn lost or written twice."""
    lines = [line.split() for line in text.splitlines()]
    for row, words in enumerate(lines):
        for place, word in enumerate(words):
            for copies in (0, 2) if words[0].isdecimal() else ():
                changed = [*lines[:row], words[:place] + [word] * copies + words[place + 1 :], *lines[row + 1 :]]
                yield "\n".join(map(" ".join, changed)) + "\n"


@pytest.mark.parametrize("format", ["psplib", "patterson", "coflow", "orders", "steiner"])
def test_a_lost_or_doubled_number_is_harmless_or_refused_with_a_line(tmp_path, format):
    whole = loaded(tmp_path, format, FILES[format][1].encode())
    for text in slips(FILES[format][1]):
        try:
            assert loaded(tmp_path, format, text.encode()) == whole, text
        except orcp.InputError as error:
            assert ": line " in str(error), text


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("2           2   3", "2           2", "line 6: job 1 announces 2 successors, but lists 1"),
        ("2           2   3", "2           2   9", "line 6: successor 9 is not between 1 and 4"),
        ("5       3", "5", "line 15: the row of job 2 should have 4 entries, not 3"),
        ("  2      1     5", "  3      1     5", "line 15: the row of job 2 should be here"),
        ("  3      1     2       1\n", "  3      1     2       1\n" * 2, "line 17: the row of job 4 should be here"),
        ("   2        1          1", "   2        3          1", "line 7: job 2 has 3 modes"),
    ],
)
def test_a_damaged_psplib_row_is_named(tmp_path, old, new, words):
    with pytest.raises(orcp.InputError, match=words):
        loaded(tmp_path, "psplib", PSPLIB.replace(old, new).encode())


@pytest.mark.parametrize(
    ("format", "text", "words"),
    [
        ("stg", "2\n0 0 0\n1 5 1\n2 2 1 0 0\n3 0 2 1 2\n", "line 4: task 1 ends in the middle"),
        ("stg", "3\n0 0 0\n1 5 1 0\n4 0 1 1\n", "announces 3 tasks"),
        ("patterson", "3 1\n3\n0 0 1\n2 1 1 1 3\n0 0 0\n", "line 4: activity 1 ends in the middle"),
        ("mtx", "%%MatrixMarket matrix coordinate integer general\n3 3 2\n2 1 3\n2 3\n", "line 4: an entry should"),
        ("dimacs", "p edge 3 4\ne 1 2\ne 2 1\n", "announces 4 edges"),
        ("dimacs", "p edge 2 1\nn 3 1\ne 1 2\n", "line 2: vertex 3"),
        ("edgelist", 'a,b\nb,"c\n', "line 2: a quote is opened"),
        ("edgelist", "a b {'weight': 2 3}\n", "line 1: the attributes"),
        ("edgelist", "a b {'weight': len('x')}\n", "line 1: a weight must be a number"),
        ("edgelist", "a b c {}\n", "line 1: two vertices"),
        ("edgelist", "a b -1\nb c 2\n", "line 1: a weight must not be negative"),
    ],
)
def test_other_damage_is_refused(tmp_path, format, text, words):
    with pytest.raises(orcp.InputError, match=words):
        loaded(tmp_path, format, text.encode())


@pytest.mark.parametrize("separator", [",", ", ", ";", "\t", " "])
def test_an_edge_list_obeys_quotes(tmp_path, separator):
    text = '"Ulm, Donau"|Bonn\nBonn|"a; ""b"""\n'.replace("|", separator)
    assert edges(tmp_path, text) == {("Bonn", "Ulm, Donau"): 1, ("Bonn", 'a; "b"'): 1}


@pytest.mark.parametrize("text", ["Toronto,Tokyo\nLima,Oslo\n", "a b .5\nc d 2\n"])
def test_a_first_edge_is_not_taken_for_a_header(tmp_path, text):
    assert len(edges(tmp_path, text)) == 2


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_what_networkx_writes_is_read(tmp_path, delimiter):
    graph = nx.Graph([("to", "from"), ("b", "c", {"weight": 0.1, "colour": "red, {dark}"})])
    graph.add_weighted_edges_from([("c", "d", np.float64(2.5)), ("d", "e", Fraction(1, 3))])
    nx.write_edgelist(graph, tmp_path / "g.edgelist", delimiter=delimiter)
    found = weighted_edges(orcp.load(tmp_path / "g.edgelist"))
    assert found == {("from", "to"): 1, ("b", "c"): Fraction(1, 10), ("c", "d"): 2.5, ("d", "e"): Fraction(1, 3)}


@pytest.mark.parametrize(
    ("name", "text", "note"),
    [
        ("g.mtx", "%MatrixMarket matrix coordinate pattern symmetric\n4 4 2\n2 1\n4 3\n", ""),
        ("g.mtx", "%%MatrixMarket matrix coordinate real general\n4 4 2\n2 1 7\n4 3 9\n", "values are dropped"),
        ("g.col", "p edge 4 4\ne 1 2\ne 3 4\n", "count both directions"),
        ("g.col", "p edge 4 2\nn 1 7\nn 2 7\ne 1 2\ne 3 4\nn 4 2\n", "vertex values on the 'n' lines are dropped"),
        ("g.edgelist", "1 2 {'length': 7}\n3 4 {}\n", "dropped are ['length']"),
        ("g.edgelist", "left,right\n1,2\n3,4\n", "line 1 is read as a header"),
    ],
)
def test_a_dialect_is_read_and_a_note_says_what_was_assumed(cli, tmp_path, name, text, note):
    (tmp_path / name).write_text(text)
    outcome = cli("solve", name, "--json")
    assert outcome.objects[0]["objective"] == 1 + 2
    assert note in outcome.err if note else not outcome.err

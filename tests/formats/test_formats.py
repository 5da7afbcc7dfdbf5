"""Each benchmark format, its traps, and files as people save them."""

import codecs
from fractions import Fraction

import pytest

import orcp
from orcp.formats.native import read_json, write_json
from tests.samples import every_kind, samples, scaled

PSPLIB = """************************************************************************
jobs (incl. supersource/sink ):  4
************************************************************************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        1          1           4
   3        1          1           4
   4        1          0
************************************************************************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1
------------------------------------------------------------------------
  1      1     0       0
  2      1     5       3
  3      1     2       1
  4      1     0       0
************************************************************************
RESOURCEAVAILABILITIES:
  R 1
   3
************************************************************************
"""
# Format: a file name, its text, and its optimum, worked out by enumeration. Two machines where they apply.
FILES = {
    "json": (
        "a.json",
        '{"problem": "scheduling", "jobs": [{"id": "é", "duration": 1.5, "weight": 0.1}]}\n',
        Fraction(3, 20),
    ),
    "orders": ("t1", "2 3\n1 2\n3 1\n2 2\n", 2 + 4 + 6),
    "coflow": ("f.txt", "2 2\n1 0 2 0 1 1 1:1.0\n2 100 1 0 1 0:2.0\n", 8 + 116),
    "coverage": ("c.txt", "7 9 9\n9 12 40\n40\n", 3 + 2),
    "orlib": ("o.txt", "2 3\n4 1\n2 2 1\n2 1 3\n", 1 + 3),
    "rail": ("r.txt", "2 3\n4 1 1\n1 1 1\n2 1 2\n", 1 + 3),
    "steiner": ("data.4", "4 2\n1 2 3\n2 3 4\n", 2),
    "pace": ("p.hgr", "c two edges\np hs 4 2\n1 2\n3 4\n", 3),
    "hmetis": ("h.hgr", "2 3 11\n5 1 2\n1 3\n2\n3\n1\n", 5 * 2 + 3),
    "dimacs": ("g.col", "c a path\np edge 3 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", 2),
    "mtx": ("g.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 3\n1 1\n2 1\n3 2\n", 2),
    "edgelist": ("g.edgelist", "from,to\n1,2\n2,1\n2,3\n", 2),
    "stg": ("t.stg", "2\n0 0 0\n1 5 1 0\n2 2 1 0\n3 0 2 1 2\n# a comment\n", 5),
    "psplib": ("p.sm", PSPLIB, 5),
    "patterson": ("p.rcp", "4 1\n3\n0 0 2 2\n3\n5 3 1 4\n2 1 1 4\n0 0 0\n", 5),
}
SAVED = {
    "byte-order mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "no last line end": lambda text: text.rstrip().encode(),
    "trailing blanks": lambda text: (text.replace("\n", "  \n") + "\n\n").encode(),
}


def machines_for(format):
    return 2 if format in ("stg", "psplib", "patterson") else None


def loaded(folder, format, data, detect=False):
    path = folder / FILES[format][0]
    path.write_bytes(data)
    return orcp.load(path, None if detect else format, machines=machines_for(format))


@pytest.mark.parametrize("format", FILES)
def test_each_format_gives_its_optimum_and_round_trips(tmp_path, format):
    _, text, best = FILES[format]
    instance = loaded(tmp_path, format, text.encode())
    assert orcp.solve(instance).objective == best
    assert read_json(write_json(instance)) == instance


@pytest.mark.parametrize("format", FILES)
@pytest.mark.parametrize("how", SAVED)
def test_the_way_a_file_was_saved_changes_nothing(tmp_path, format, how):
    text = FILES[format][1]
    assert loaded(tmp_path, format, SAVED[how](text)) == loaded(tmp_path, format, text.encode())


@pytest.mark.parametrize("format", FILES)
def test_a_format_is_detected_or_else_named(tmp_path, format):
    data = FILES[format][1].encode()
    if format in ("orders", "coverage", "orlib", "rail", "steiner"):
        with pytest.raises(orcp.InputError, match=rf"--format.* {format}"):
            loaded(tmp_path, format, data, detect=True)
    else:
        assert loaded(tmp_path, format, data, detect=True) == loaded(tmp_path, format, data)


@pytest.mark.parametrize("format", [name for name in FILES if name not in ("coverage", "edgelist")])
def test_a_truncated_file_is_refused(tmp_path, format):
    lines = FILES[format][1].splitlines(keepends=True)
    text = "".join(lines[: 2 * len(lines) // 3]) or lines[0][:30]
    with pytest.raises(orcp.InputError, match=r"line \d"):
        loaded(tmp_path, format, text.encode())


def test_an_stg_header_may_count_the_dummies(tmp_path):
    text = FILES["stg"][1]
    assert loaded(tmp_path, "stg", f"4{text[1:]}".encode()) == loaded(tmp_path, "stg", text.encode())


def test_another_code_page_must_be_named(tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_bytes("id,duration\nсборка,2\n".encode("cp1251"))  # noqa: RUF001
    with pytest.raises(orcp.InputError, match="--encoding"):
        orcp.load(path)
    assert orcp.load(path, encoding="cp1251").jobs[0].id == "сборка"


@every_kind
def test_any_instance_round_trips(kind):
    for instance, _ in samples(kind, 10):
        decimal = scaled(instance, 1 if kind == "preemptive-integer" else Fraction(1, 3), Fraction(35, 100))
        assert read_json(write_json(decimal)) == decimal


def test_a_stray_byte_does_not_turn_utf8_into_a_code_page(tmp_path):
    (tmp_path / "jobs.csv").write_bytes("id,duration\ncafé,1\n".encode() + b"b\xff,2\n")
    with pytest.raises(orcp.InputError, match="line 3: a byte here is not UTF-8"):
        orcp.load(tmp_path / "jobs.csv")

"""Too many items are refused before any is built, and the manual's limits are the code's."""

import json
import re
import tracemalloc
from itertools import repeat

import networkx as nx
import pytest

import orcp
from orcp.formats.native import read_json
from orcp.problems import fields, limits
from tests.conftest import ROOT

MANY = range(1, 12)


def lines(pattern, header=""):
    return header + "".join(pattern.format(number) + "\n" for number in MANY)


def native(problem, **lists):
    return json.dumps({"problem": problem, **lists})


FILES = [
    ("json", native("cover", elements=[{"id": e} for e in MANY], sets=[])),
    ("json", native("cover", elements=[{"id": 1}], sets=[{"id": s, "elements": [1]} for s in MANY])),
    ("json", native("scheduling", jobs=[{"id": j, "duration": 1} for j in MANY])),
    ("json", native("concurrent_open_shop", jobs=[{"id": j, "durations": [1] * 7} for j in "abc"])),
    ("job-table", lines("j{},1", "id,duration\n")),
    ("shop-table", lines("j{},1,2", "id,cut,paint\n")),
    ("shop-table", "id,m1,m2,m3,m4,m5,m6,m7\n" + "".join(f"{job}{',2' * 7}\n" for job in "abc")),
    ("cover-pairs", lines("e{},s", "element,set\n")),
    ("cover-pairs", lines("e,s{}", "element,set\n")),
    ("cover-matrix", lines("t{},1,0", "test,a,b\n")),
    ("coverage", lines("1")),
    ("coverage", " ".join(map(str, MANY))),
    ("edgelist", lines("0 {}")),
    ("dimacs", "p edge 6 1\n" + "".join(f"e {u} {v}\n" for u in range(1, 7) for v in range(1, u))),
    ("orders", "7 3\n" + "1 1 1 1 1 1 1\n" * 3),
    ("pcmax", lines("{}", "p p_cmax 11 2\n") + "0"),
    ("pace", lines("{}", "p hs 11 11\n")),
    ("lcov", lines("TN:t{}\nSF:a.c\nDA:1,1\nend_of_record")),
]


@pytest.fixture
def small_limits(monkeypatch):
    monkeypatch.setattr(limits, "ITEMS", 10)
    monkeypatch.setattr(limits, "OPERATIONS", 20)


@pytest.mark.parametrize(("format", "text"), FILES, ids=[format for format, _ in FILES])
def test_a_file_is_refused_before_an_item_is_built(tmp_path, monkeypatch, small_limits, format, text):
    (tmp_path / "many").write_text(text)
    monkeypatch.setattr(fields, "store", lambda item, **_: pytest.fail(f"built a {type(item).__name__}"))
    with pytest.raises(orcp.InputError, match=r"more than the limit of [12]0"):
        orcp.load(tmp_path / "many", format)


def test_json_is_counted_without_holding_its_items(monkeypatch):
    monkeypatch.setattr(limits, "ITEMS", 20_000)
    text = native("cover", elements=[{"id": f"e{e}"} for e in range(20_001)], sets=[])
    tracemalloc.start()
    try:
        with pytest.raises(orcp.InputError, match="20,001 elements"):
            read_json(text)
        assert tracemalloc.get_traced_memory()[1] < len(text)
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "build",
    [
        lambda: orcp.CoverInstance(range(10**15), []),
        lambda: orcp.CoverInstance(repeat(orcp.Element("a")), []),
        lambda: orcp.SchedulingInstance(repeat(orcp.Job("a", 1))),
        lambda: orcp.ShopInstance(repeat(orcp.ShopJob("a", [1] * 7), 3)),
        lambda: orcp.ShopJob("a", repeat(1)),
        lambda: orcp.CoverInstance.from_graph(nx.complete_graph(6)),
        lambda: orcp.SchedulingInstance.from_graph(nx.path_graph(11, nx.DiGraph)),
    ],
)
def test_a_constructor_does_not_read_on_beyond_the_limit(small_limits, build):
    with pytest.raises(orcp.InputError, match=r"than the limit of [12]0"):
        build()


def test_the_manual_states_every_limit():
    table = (ROOT / "docs/formats.md").read_text().partition("## Limits")[2]
    stated = {what: int(number.replace(",", "")) for what, number in re.findall(r"\| (.+) \| (\d[\d,]*)", table)}
    words = {
        "FILE_BYTES": "file size",
        "ITEMS": "jobs, elements",
        "OPERATIONS": "jobs times machines",
        "UNLISTED": "only a header",
        "NESTING": "JSON",
        "FORMULA_DEPTH": "formula",
        "DIGITS": "common denominator",
        "RESULT_DIGITS": "in a result",
        "GENERATED": "generated",
    }
    assert words.keys() == set(filter(str.isupper, vars(limits))) - {"MEMORY"}  # that one is only a default
    assert len(stated) == len(words)
    for name, word in words.items():
        (number,) = (number for what, number in stated.items() if word in what)
        assert number * (2**20 if name == "FILE_BYTES" else 1) == getattr(limits, name), name

"""Pictures and reports are written in each format, and keep users' names as text."""

import csv
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

import orcp
from orcp import CoverInstance, CoverSet, Element, Job, SchedulingInstance, ShopInstance, ShopJob
from tests.samples import feasible

NAMES = ["$x^$", "<b>&", "_設計"]
HOSTILE = [
    SchedulingInstance(
        [Job(NAMES[0], 2), Job(NAMES[1], 2, release=1), Job(NAMES[2], 2, after_any=NAMES[:2])], name="$\\a$\x01"
    ),
    CoverInstance(map(Element, NAMES), [CoverSet(name, [name]) for name in NAMES]),
    ShopInstance([ShopJob(name, [1, 2], release=1) for name in NAMES]),
]


@pytest.mark.parametrize("instance", HOSTILE)
def test_names_stay_text(tmp_path, instance, recwarn):
    orcp.plot(instance, orcp.solve(instance), tmp_path / "plot.svg")
    assert set(NAMES) <= {node.text for node in ElementTree.parse(tmp_path / "plot.svg").iter()}
    assert not recwarn


@pytest.mark.parametrize(("suffix", "magic"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")])
@pytest.mark.parametrize("kind", ["k-of-n", "preemptive", "any-cover", "shop-preemptive"])
def test_each_format_on_awkward_instances(tmp_path, suffix, magic, kind):
    instance, _ = feasible(kind, 12)[["png", "pdf", "svg"].index(suffix)]
    orcp.plot(instance, orcp.solve(instance).to_json(), tmp_path / f"plot.{suffix}")
    assert (tmp_path / f"plot.{suffix}").read_bytes().startswith(magic)


def test_and_arcs_are_solid_and_or_arcs_dashed(tmp_path):
    def dashes(**arcs):
        orcp.plot(SchedulingInstance([Job("a", 1), Job("b", 1, **arcs)]), None, tmp_path / "graph.svg")
        return (tmp_path / "graph.svg").read_text().count("stroke-dasharray")

    assert dashes() == dashes(after_all=["a"]) < dashes(after_any=["a"])


def test_a_result_of_another_instance_is_refused(tmp_path):
    with pytest.raises(orcp.InputError, match="does not fit"):
        orcp.plot(replace(HOSTILE[0], jobs=HOSTILE[0].jobs[:1]), orcp.solve(HOSTILE[0]), tmp_path / "plot.png")


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for key, value in attributes if key in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_the_report_is_self_contained_and_keeps_names_as_text(cli):
    def rule(instance):
        if instance.name.endswith("1"):
            raise ValueError("<iframe>")
        return instance.jobs

    rule.__name__ = "=<script>$a^$"
    orcp.sweep("or", [5], 3, algorithms=[rule, "density-oracle"], guarantee=2, output="runs.jsonl")
    assert [cli("report", "runs.jsonl", "-o", name).status for name in ("report.html", "report.csv")] == [0, 0]
    page = Page(Path("report.html").read_text(encoding="utf-8"))
    assert not {"script", "iframe", "link"} & page.tags
    assert (rule.__name__ in page.text, "<iframe>" in page.text) == (True, True)
    assert [link[:22] for link in page.links] == ["data:image/png;base64,"] * 3
    rows = csv.DictReader(Path("report.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [(row["algorithm"], row["violated"]) for row in rows] == [("'=<script>$a^$", "1"), ("density-oracle", "0")]


@pytest.mark.parametrize(("name", "answers"), [("smith", 0), ("shortest-first", 1)])
def test_the_report_shows_an_answer_that_is_not_optimal_beside_the_optimum(cli, name, answers):
    orcp.sweep("independent", [6], 2, algorithms=name, output="runs.jsonl", workers=1)
    orcp.report("runs.jsonl", "report.html")
    text = Page(Path("report.html").read_text(encoding="utf-8")).text
    assert (text.count("The algorithm's answer"), text.count("The optimum")) == (answers, 1)

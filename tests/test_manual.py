"""The manual's commands and code run, print what it shows, and its tables match the code."""

import json
import re
import shlex
import shutil

import pytest

import orcp
from orcp.formats.loading import FORMATS
from orcp.formats.native import from_json
from orcp.relaxations.catalogue import RELAXATIONS
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def without_times(text):
    return re.sub(r"\d+\.\d+ s\b", "", text).strip()


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_commands_code_and_links(cli, examples, path):
    shutil.copytree(examples, "examples")
    text, names = path.read_text(encoding="utf-8"), {}
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        if language == "python":
            exec(block, names)
        elif language == "json":
            assert orcp.solve(from_json(json.loads(block))).status == "optimal"
        else:
            for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:] or block.splitlines():
                command, _, shown = step.partition("\n")
                outcome = cli(*shlex.split(command, comments=True)[1:])
                assert outcome.status == command.endswith("# exits with 1"), command
                assert language == "sh" or without_times(outcome.out) == without_times(shown)
    for link in re.findall(r"\]\(([^)#]+)", text):
        assert (path.parent / link).exists(), link


def test_the_tables_list_what_there_is(cli):
    for each in orcp.algorithms():
        assert "| `{name}` | {applies_to} | {guarantee} | {source} |".format(**each) in page("algorithms.md")
    for each in RELAXATIONS.values():
        assert f"| `{each.name}` | {each.scope} | {each.source} |" in page("algorithms.md")
    help_text = re.sub(r"\s", "", cli("solve", "--help").out)
    assert all(f"`{name}`" in page("formats.md") and name in help_text for name in FORMATS)


def test_every_guarantee_has_a_witness_of_the_stated_ratio():
    rows = re.findall(r"\| `(\S+)` \| \S+ \| (\S+) \|.*\[(\S+)\]\((\S+)\)", page("guarantees.md"))
    assert {name for name, *_ in rows} == {a["name"] for a in orcp.algorithms() if a["guarantee"] != "none claimed"}
    for name, guarantee, ratio, link in rows:
        (report,) = orcp.certify(orcp.load(ROOT / "docs" / link), name).algorithms
        assert (str(report.guarantee), report.verdict) == (guarantee, "holds")
        # Which of several optimal solutions an LP or CP-SAT returns may change with its version.
        assert str(report.ratio_high) == ratio or re.search("lp|alpha|all-but-one|oracle|kernel", name)

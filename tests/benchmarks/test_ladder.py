"""Climbing, resuming and reporting, with a stand-in for the solvers."""

import pytest

from benchmarks import rungs
from benchmarks.ladder_report import draw, table
from benchmarks.measuring import Measured
from benchmarks.rungs import SIZES, Ladder
from orcp.families.catalogue import FAMILIES


@pytest.fixture
def tried(monkeypatch):
    """The sizes that were run. Up to 30 elements, the size is proven to be the optimum."""
    sizes = []

    def measured(work, *limits):
        sizes.append(size := len(work.args[1].elements))
        return Measured(size if size <= 30 else None, 0.5, 100)

    monkeypatch.setattr(rungs, "measured", measured)
    return sizes


def test_every_family_can_be_generated():
    assert set(SIZES) <= set(FAMILIES)


@pytest.mark.parametrize(
    ("start", "higher", "sizes", "cell"),
    [
        (0, True, [12, 12, 12, 20, 20, 20, 30, 30, 30, 40], "30"),
        (50, True, [50, 40, 30, 30, 30], "30"),
        (20, False, [20, 20, 20], "20+"),
    ],
)
def test_a_climb_stops_where_it_should_and_is_never_repeated(tried, tmp_path, start, higher, sizes, cell):
    for _ in range(2):
        ladder = Ladder(None, 1, tmp_path / "runs.jsonl")
        ladder.climb("orcp", "mssc", start, higher)
    assert tried == sizes
    assert f"| mssc | {cell} | not run |" in table(ladder)


def test_a_torn_line_or_another_time_limit_does_not_count(tried, tmp_path):
    results = tmp_path / "runs.jsonl"
    Ladder(None, 1, results).passes("orcp", "mssc", 12)
    results.write_text(results.read_text()[:-9])
    Ladder(None, 1, results).passes("orcp", "mssc", 12)
    assert len(tried) == 4
    assert len(Ladder(None, 1, results).log.runs) == 3
    assert not Ladder(None, 2, results).log.runs


@pytest.mark.parametrize("listed", ["optima.csv", "reach.csv"])
def test_a_value_is_held_against_both_lists(tried, tmp_path, monkeypatch, listed):
    (tmp_path / listed).write_text("file,optimum\nmssc/n012-1.json,13\n")
    monkeypatch.setattr(rungs.orcp, "load", lambda path: rungs.orcp.generate("mssc", 12))
    with pytest.raises(SystemExit, match="whose optimum is 13"):
        Ladder(tmp_path, 1).run("orcp", "mssc", 12, 1)


def test_the_plot_is_drawn_from_the_log(tried, tmp_path):
    ladder = Ladder(None, 1)
    ladder.climb("HiGHS", "mssc")
    draw(ladder, tmp_path / "ladder.png")
    assert (tmp_path / "ladder.png").read_bytes().startswith(b"\x89PNG")

"""Extra checks against the benchmark files beside the checkout. They skip where those are absent."""

import csv
import json
from fractions import Fraction

import pytest

import orcp
from orcp.formats.native import from_json, read_json, write_json

FORMATS = {
    "orders": "orders",
    "coflow": "coflow",
    "coverage": "coverage",
    "orlib": "orlib",
    "steiner": "steiner",
    "stg": "stg",
}


@pytest.mark.parametrize("engine", ["auto", "cpsat", "search"])
def test_the_tiny_cases(shared, engine):
    for case in map(json.loads, (shared / "tiny-cases.jsonl").read_text().splitlines()):
        best = None if case["optimum"] is None else Fraction(case["optimum"])
        result = orcp.solve(from_json(case["instance"]), engine=engine)
        assert (result.objective, result.lower_bound) == (best, best), case
        judged = orcp.check(from_json(case["instance"]), json.loads(json.dumps(result.to_json())))
        assert (judged.ok, judged.lower_bound) == (True, best), case


def test_the_small_rungs_of_the_ladder(shared):
    for row in csv.DictReader((shared / "ladder" / "optima.csv").read_text().splitlines()):
        if int(row["file"].split("/n")[1][:3]) <= 45:
            result = orcp.solve(orcp.load(shared / "ladder" / row["file"]), prove=False)
            assert result.objective == result.lower_bound == int(row["optimum"]), row


def test_every_data_file_is_read_and_round_trips(shared):
    for path in sorted((shared / "data").glob("*/*")):
        format = "rail" if path.name.startswith("rail") else FORMATS.get(path.parent.name)
        instance = orcp.load(path, format, machines=2 if format == "stg" else None)
        assert read_json(write_json(instance)) == instance, path

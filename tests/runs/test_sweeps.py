"""Families, and sweeps that resume, survive bad instances and run on a cluster."""

import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

import orcp
from orcp.families.catalogue import FAMILIES
from orcp.forms.case import Case
from orcp.runs.sweeps.sandbox import Lost, Sandbox
from tests.conftest import ROOT

SWEEP = ("sweep", "or", "--sizes", "4,5", "--count", 4, "--algorithm", "smith", "-o", "runs.jsonl")


def results(records):
    return sorted(json.dumps(record | {"seconds": 0, "settings": 0}) for record in records)


def lines(path="runs.jsonl"):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_is_seeded_feasible_and_within_its_class(family):
    for size in (3, 8, 30):
        instance = orcp.generate(family, size, 1)
        assert instance == orcp.generate(family, size, 1)
        assert not Case(instance).blocked()
        assert FAMILIES[family].contains(Case(instance))
    result = orcp.certify(orcp.generate(family, 5))
    assert result.status == "optimal"
    assert {report.verdict for report in result.algorithms} <= {"holds", "no-guarantee"}


def test_a_sweep_cut_off_anywhere_resumes_with_nothing_lost_or_done_twice(cli):
    assert "smith" in cli(*SWEEP).out
    whole, expected = Path("runs.jsonl").read_bytes(), results(lines())
    second = whole.index(b"\n") + 1
    assert len(expected) == 8
    for cut in (5, second - 1, second + 200, len(whole)):
        Path("runs.jsonl").write_bytes(whole[:cut])
        assert cli(*SWEEP).status == 0
        assert results(lines()) == expected
        assert cut < second - 1 or Path("runs.jsonl").read_bytes().startswith(whole[:second])


def test_another_file_is_refused_and_left_alone(cli):
    cli(*SWEEP)
    for content, words in (
        (Path("runs.jsonl").read_text(), "other settings (seed)"),
        ("my notes", "not a line of a sweep"),
    ):
        Path("runs.jsonl").write_text(content)
        outcome = cli(*SWEEP, "--seed", 1)
        assert (outcome.status, words in outcome.err) == (2, True)
        assert Path("runs.jsonl").read_text() == content


def test_a_violation_saves_the_instance_and_an_edited_rule_is_not_mixed_in(cli):
    Path("rule.py").write_text("def rule(instance):\n    return instance.jobs\n")
    command = ("sweep", "or", "--sizes", 6, "--count", 3, "--algorithm", "rule.py:rule", "--guarantee", 1)
    assert cli(*command).status == 1
    assert orcp.load("runs-violations/size6-seed0.json") == orcp.generate("or", 6, 0)
    Path("rule.py").write_text("def rule(instance):\n    return instance.jobs[::-1]\n")
    assert cli(*command).status == 2


def test_crashes_and_hangs_are_recorded_and_the_rest_go_on():
    def erratic(instance):
        seed = int(instance.name[-1])
        if seed == 1:
            os._exit(9)
        while seed == 2:
            pass
        return [job.id for job in instance.jobs[seed == 3 :]]

    summary = orcp.sweep("or", [5], 5, algorithms=erratic, time_limit=3, workers=2)
    died, hung = (record["error"] for record in summary.errors)
    assert ("status 9" in died, "did not finish" in hung) == (True, True)
    assert [record["seed"] for record in summary.violations] == [3]
    assert summary.table()[0]["runs"] == 3


def test_a_sandbox_outlives_a_child_that_never_answers():
    sandbox = Sandbox()
    with pytest.raises(Lost, match="did not answer"):
        sandbox.call(lambda: time.sleep(600), 1)
    assert sandbox.call(lambda: print("noise") or 7, 60) == 7
    sandbox.close()


def test_the_table_is_what_the_lines_say():
    summary = orcp.sweep("makespan-independent", [6], 20, algorithms="lpt")
    ratios = sorted(record["algorithms"][0]["objective"] / record["objective"] for record in summary.records)
    (row,) = summary.table()
    assert [row["mean"], row["p95"], row["worst"]] == pytest.approx(
        [sum(ratios) / 20, ratios[18], ratios[19]], abs=1e-4
    )
    assert (row["optimal"], row["guarantee"], row["holds"]) == (ratios.count(1) / 20, "4/3", 20)


def test_a_cluster_that_loses_a_worker_gives_the_local_results(tmp_path):
    distributed = pytest.importorskip("distributed")
    settings = {"scheduler_port": 0, "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with ExitStack() as stack:
        cluster = stack.enter_context(distributed.LocalCluster(n_workers=0, host="127.0.0.1", **settings))
        command = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            cluster.scheduler_address,
            "--host",
            "127.0.0.1",
        ]
        command += ["--nthreads", "1", "--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        workers = [
            stack.enter_context(subprocess.Popen([*command, "--local-directory", tmp_path], cwd=ROOT)) for _ in range(2)
        ]
        for worker in workers:
            stack.callback(worker.kill)
        with distributed.Client(cluster, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        remote = orcp.sweep(
            "or",
            [6],
            40,
            scheduler=cluster.scheduler_address,
            progress=lambda done, _: done == 10 and workers[0].kill(),
        )
        assert workers[0].wait(60) != 0
    assert results(remote.records) == results(orcp.sweep("or", [6], 40).records)

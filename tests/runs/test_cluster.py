"""A Dask cluster without workers, with the wrong ones, or lost, is reported in a line."""

import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest

import orcp
from tests.conftest import ROOT

pytest.importorskip("distributed")
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Cluster:
    def __init__(self, stack, folder):
        self._stack, self.folder = stack, folder
        file = folder / "scheduler.json"
        self.scheduler = self._start("distributed.cli.dask_scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", file)
        while not file.exists() or not file.read_text().rstrip().endswith("}"):
            assert self.scheduler.poll() is None
            time.sleep(0.05)
        self.address = json.loads(file.read_text())["address"]

    def _start(self, *command, path=ROOT, stderr=subprocess.DEVNULL):
        process = subprocess.Popen(
            [sys.executable, "-m", *map(str, command)],
            cwd=self.folder,
            env={**os.environ, "PYTHONPATH": str(path)},
            stdout=subprocess.DEVNULL,
            stderr=stderr,
            text=True,
        )
        self._stack.enter_context(process)
        self._stack.callback(process.kill)
        return process

    def add_worker(self, path=ROOT):
        options = ("--nthreads", 1, "--no-nanny", "--local-directory", self.folder)
        self._start("distributed.cli.dask_worker", self.address, *LOOPBACK, *options, path=path)

    def sweep(self, count):
        options = ("--sizes", 4, "--count", count, "--scheduler", self.address)
        return self._start("orcp", "sweep", "or", *options, stderr=subprocess.PIPE)

    def records(self):
        return (self.folder / "runs.jsonl").read_text().splitlines()


@pytest.fixture
def cluster(tmp_path):
    with ExitStack() as stack:
        yield Cluster(stack, tmp_path)


def test_a_sweep_says_once_that_it_waits_for_workers_and_goes_on_when_one_joins(cluster):
    sweep = cluster.sweep(2)
    assert sweep.stderr.readline().startswith(f"orcp: the Dask scheduler at {cluster.address} has no workers; waiting")
    cluster.add_worker()
    assert "workers" not in sweep.stderr.read()
    assert (sweep.wait(), len(cluster.records())) == (0, 2)


@pytest.mark.parametrize("busy", [False, True])
def test_a_lost_scheduler_is_one_line_and_the_results_so_far_stay(cluster, busy):
    sweep = cluster.sweep(300)
    sweep.stderr.readline()
    if busy:
        cluster.add_worker()
        assert "30 of 300" in sweep.stderr.readline()
    cluster.scheduler.kill()
    said = [line for line in sweep.stderr.read().splitlines() if not line.endswith("of 300 instances")]
    assert said == [f"orcp: the Dask scheduler at {cluster.address} was lost; run again to resume"]
    assert sweep.wait() == 2
    assert len(cluster.records()) >= 30 * busy


@pytest.mark.parametrize(
    ("source", "words"), [("__version__ = '0.0.7'", "has orcp 0.0.7"), ("raise ImportError", "has no orcp")]
)
def test_a_worker_without_our_version_is_refused(cluster, tmp_path, source, words):
    (tmp_path / "other").mkdir()
    (tmp_path / "other" / "orcp.py").write_text(source)
    cluster.add_worker(tmp_path / "other")
    with pytest.raises(orcp.InputError, match=f"worker at tcp://127.0.0.1:.* {words}; install orcp {orcp.__version__}"):
        orcp.sweep("or", [4], 3, scheduler=cluster.address, output=tmp_path / "runs.jsonl")
    assert cluster.records() == []

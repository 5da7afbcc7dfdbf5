import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
ROOT = Path(__file__).parent.parent


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def objects(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs `orcp` in this process, in an empty folder."""
    from orcp.cli.main import main

    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture(autouse=True)
def failures_are_errors(request, monkeypatch):
    """A solve survives a failing engine, which would hide the failure from a test."""

    def fail(error):
        raise error

    if "failures_are_notes" not in request.fixturenames:
        monkeypatch.setattr("orcp.solver.turns.described", fail)


@pytest.fixture
def failures_are_notes():
    pass


@pytest.fixture
def examples():
    return ROOT / "examples"


@pytest.fixture
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "tiny-cases.jsonl").exists():
        pytest.skip("the shared benchmark files are absent")
    return folder

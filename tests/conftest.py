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


@pytest.fixture
def examples():
    return ROOT / "examples"


@pytest.fixture
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "tiny-cases.jsonl").exists():
        pytest.skip("the shared benchmark files are absent")
    return folder

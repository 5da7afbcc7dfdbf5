"""A user never sees the compiler."""

import os
import subprocess
import sys
import threading

import pytest

import orcp
from orcp.compiled import building, cache
from orcp.solver import turns
from tests.conftest import ROOT

MODULE = """
from orcp.compiled.kernels import kernel

@kernel
def twice(number):
    return 2 * number

def warm():
    twice(1)
"""
USE = """
import time
from orcp.compiled.building import is_ready
while not is_ready("doubling"):
    time.sleep(0.02)
from doubling import twice
print(twice(21), sum(twice.stats.cache_hits.values()))
"""


def python(code, **settings):
    return subprocess.Popen([sys.executable, "-B", "-c", code], stdout=subprocess.PIPE, text=True, **settings)


def test_workers_share_one_build_and_nothing_is_written_beside_the_sources(tmp_path):
    (sources := tmp_path / "sources").mkdir()
    (sources / "doubling.py").write_text(MODULE)
    settings = {"ORCP_CACHE": str(tmp_path / "cache"), "PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": "1"}
    workers = [python(USE, cwd=sources, env=os.environ | settings) for _ in range(2)]
    assert [worker.communicate()[0] for worker in workers] == ["42 1\n"] * 2
    assert [path.name for path in sources.iterdir()] == ["doubling.py"]


def test_the_cache_moves_on_from_a_place_that_cannot_be_written_and_goes_stale_with_its_sources(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr(cache, "_roots", lambda: [tmp_path / "file" / "cache", tmp_path / "spare"])
    source = ROOT / "orcp" / "compiled" / "vectors.py"
    first, text = cache.folder_for.__wrapped__(source), cache._text
    monkeypatch.setattr(cache, "_text", lambda file: text(file) + "\n" * (file.name == "kernels.py"))
    assert first.parent == tmp_path / "spare" and cache.folder_for.__wrapped__(source) != first
    monkeypatch.setattr(cache, "_roots", lambda: [tmp_path / "file" / "cache"])
    assert cache.folder_for.__wrapped__(source) is None


def test_a_build_that_fails_leaves_the_module_to_compile_itself(monkeypatch, tmp_path):
    monkeypatch.setattr(building, "_marker", lambda module: tmp_path / "absent")
    monkeypatch.setattr(building, "_builders", {})
    failed = threading.Event()
    monkeypatch.setattr(building, "_in_a_process", lambda module: failed.wait())
    assert not building.is_ready("any")
    failed.set()
    building._builders["any"].join()
    assert building.is_ready("any")


@pytest.mark.parametrize(("size", "seconds", "status"), [(20, 60, "optimal"), (150, 1.5, "feasible")])
def test_while_the_engine_is_being_built_the_general_search_answers(monkeypatch, size, seconds, status):
    monkeypatch.setattr(turns, "is_ready", lambda module: False)
    instance = orcp.generate("mssc", size)
    result = orcp.solve(instance, time_limit=seconds)
    assert result.status == status and orcp.check(instance, result).lower_bound > 0


def test_quick_solves_load_no_compiler():
    families = "mssc", "gmssc", "or", "or-release", "release", "makespan", "shop", "shop-preemptive", "shop-release"
    code = f"import orcp, sys; [orcp.solve(orcp.generate(f, 14), workers=1) for f in {families}]"
    code += "; print('numba' in sys.modules)"
    assert python(code, cwd=ROOT).communicate()[0] == "False\n"

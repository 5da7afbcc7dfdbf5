"""What differs on a user's machine: their own modules, a terminal, matplotlib's settings, quotas and file systems."""

import errno
import os
import subprocess
import sys
from contextlib import suppress

import pytest

import orcp
from orcp.solver import cores
from tests.conftest import ROOT

SWEEP = ("sweep", "or", "--sizes", 4, "--count", 2, "--workers", 1)


def python(folder, *arguments, stderr=subprocess.PIPE, **environment):
    command, environment = (
        [sys.executable, *map(str, arguments)],
        {**os.environ, "PYTHONPATH": str(ROOT), **environment},
    )
    return subprocess.run(command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=stderr, text=True)


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


EVERY_NAME = """import orcp
for name in orcp.__all__:
    try:
        getattr(orcp, name)
    except ImportError as error:
        print(name, error)
"""


@pytest.mark.parametrize("file", ["heuristics.py", "verify.py", "heuristics/__init__.py", "verify/__init__.py"])
def test_a_file_that_hides_our_package_is_named_and_never_run(tmp_path, file):
    write(tmp_path, {file: "raise SystemExit('it ran')", "script.py": EVERY_NAME})
    done, theirs = python(tmp_path, "script.py"), file.split("/")[0]
    errors = dict(line.split(" ", 1) for line in done.stdout.splitlines())
    assert (done.returncode, done.stderr) == (0, "")
    assert set(errors.values()) == {errors["solve"]}
    assert errors["solve"].startswith(f"your {tmp_path / theirs} hides")
    assert f"rename it, say to my_{theirs}" in errors["solve"]
    assert ("load" in errors, "check" in errors) == (False, theirs.startswith("verify"))


@pytest.mark.parametrize("file", ["heuristics.py", "verify.py"])
@pytest.mark.parametrize("command", [("solve", ROOT / "examples" / "tests.csv"), SWEEP])
def test_the_command_run_as_a_module_names_the_file_in_one_line(tmp_path, file, command):
    write(tmp_path, {file: ""})
    done = python(tmp_path, "-m", "orcp", *command)
    assert (done.returncode, done.stderr.count("\n"), f"{file} hides" in done.stderr) == (2, 1, True)


def test_a_users_own_check_is_never_taken_for_ours(tmp_path):
    write(tmp_path, {"verify.py": "def check(): pass"})
    assert "verify.py hides" in python(tmp_path, "-c", "import verify; from orcp import check").stderr


def test_a_plain_folder_hides_nothing(tmp_path):
    write(tmp_path, {"heuristics/mine.py": "", "verify/notes.txt": ""})
    done = python(tmp_path, "-c", EVERY_NAME)
    assert (done.returncode, done.stdout) == (0, "")


def test_a_rule_whose_neighbour_has_our_name_is_told_so(cli, tmp_path, examples, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    write(tmp_path, {"heuristics.py": "def greedy(instance): pass", "rule.py": "from heuristics import greedy"})
    outcome = cli("solve", examples / "tests.csv", "--algorithm", "rule.py:greedy")
    assert (outcome.status, f"rename {tmp_path / 'heuristics.py'}" in outcome.err) == (2, True)


def test_what_a_rule_prints_reaches_a_terminal_as_it_is(tmp_path, examples):
    pty = pytest.importorskip("pty")
    rule = """import sys
def rule(instance):
    print("[/half] :smile: ", end="", flush=True)
    print("[bold]done", sys.stdout.encoding.lower(), file=sys.stderr)
    return instance.elements
"""
    write(tmp_path, {"rule.py": rule})
    command = ("-m", "orcp", "certify", examples / "tests.csv", "--algorithm", "rule.py:rule", "--json")
    screen, terminal = pty.openpty()
    done = python(tmp_path, *command, stderr=terminal, TERM="xterm", PYTHONIOENCODING="utf-8")
    os.close(terminal)
    shown = b""
    with open(screen, "rb", buffering=0) as stream, suppress(OSError):
        while chunk := stream.read(4096):
            shown += chunk
    assert (done.returncode, '"verdict": "no-guarantee"' in done.stdout) == (0, True)
    assert b"[/half] :smile: [bold]done utf-8" in shown


def test_a_picture_ignores_the_backend_and_the_users_style(tmp_path, examples):
    instance = orcp.load(examples / "release.json")
    orcp.plot(instance, orcp.solve(instance), tmp_path / "plain.svg")
    write(tmp_path, {"matplotlibrc": "axes.formatter.use_mathtext: True\nsavefig.bbox: tight\naxes.grid: True\n"})
    script = "import orcp, sys; i = orcp.load(sys.argv[1]); orcp.plot(i, orcp.solve(i), 'styled.svg')"
    backend = "module://matplotlib_inline.backend_inline"
    assert python(tmp_path, "-c", script, examples / "release.json", MPLBACKEND=backend).stderr == ""
    assert (tmp_path / "styled.svg").read_text() == (tmp_path / "plain.svg").read_text()


def test_the_callers_own_plots_keep_their_backend_and_style(tmp_path):
    write(tmp_path, {"matplotlibrc": "axes.grid: True\n"})
    script = """import orcp, os
orcp.plot(orcp.generate("or", 4), None, "graph.svg")
from matplotlib import rcParams
print(os.environ["MPLBACKEND"], rcParams["backend"], rcParams["axes.grid"])"""
    assert python(tmp_path, "-c", script, MPLBACKEND="pdf").stdout == "pdf pdf True\n"


@pytest.mark.parametrize(
    ("group", "files", "expected"),
    [
        ("0::/", {"cpu.max": "250000 100000"}, 3),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/", {"cpu.max": "900 1"}, 64),
        ("0::/pod/job", {"pod/cpu.max": "50000 100000", "pod/job/cpu.max": "800000 100000"}, 1),
        ("3:cpu,cpuacct:/docker/1", {"cpu/cpu.cfs_quota_us": "400000", "cpu/cpu.cfs_period_us": "100000"}, 4),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
        ("garbled", {}, 64),
    ],
)
def test_the_default_worker_count_obeys_a_cpu_quota(tmp_path, monkeypatch, group, files, expected):
    from orcp.solver.options import Options

    write(tmp_path, {"proc/self/cgroup": group + "\n"})
    write(tmp_path / "sys/fs/cgroup", files)
    quotas = cores._quotas(tmp_path)
    monkeypatch.setattr(cores, "_quotas", lambda root: quotas)
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: range(64), raising=False)
    assert (Options().threads, Options(workers=9).threads) == (expected, 9)


def failing(code):
    def call(*arguments):
        raise OSError(code, os.strerror(code))

    return call


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS])
def test_a_sweep_runs_where_files_cannot_be_locked_or_synced(cli, tmp_path, monkeypatch, code):
    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", failing(code))
    monkeypatch.setattr(os, "fsync", failing(errno.EINVAL))
    outcome = cli(*SWEEP)
    assert (outcome.status, outcome.err.count("orcp: runs.jsonl: its file system has no locks")) == (0, 1)
    assert len((tmp_path / "runs.jsonl").read_text().splitlines()) == 2


def test_a_sweep_still_keeps_out_of_a_locked_file(cli, tmp_path):
    fcntl = pytest.importorskip("fcntl")
    with (tmp_path / "runs.jsonl").open("w") as stream:
        fcntl.flock(stream, fcntl.LOCK_EX)
        outcome = cli(*SWEEP)
    assert (outcome.status, "another sweep is writing" in outcome.err) == (2, True)

"""The commands keep their contract: output, exit status, and nothing lost."""

import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import orcp
from tests.conftest import ROOT

RULES = """
print("noise at import")
def backwards(instance):
    print("noise")
    return [job.id for job in reversed(instance.jobs)]
def lightest_first(instance):
    return sorted(instance.jobs, key=lambda job: job.weight / job.duration)
def crashing(instance):
    return 1 / 0
"""


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT, check=True).stdout


def test_solve_prints_one_object_for_each_file_and_goes_on_after_a_bad_one(cli, examples):
    outcome = cli("solve", examples / "release.json", "absent.json", examples / "tests.csv", "--json", "-o", "out.json")
    first, bad, last = outcome.objects
    assert outcome.status == 2
    assert (first["format"], first["status"], first["objective"], first["proof"]) == (1, "optimal", 10, "certificate")
    assert (bad["file"], last["objective"]) == ("absent.json", "85/2")
    assert Path("out.json").read_text() == outcome.out
    assert cli("check", examples / "tests.csv", "out.json").status == 0


def test_an_infeasible_instance(cli):
    Path("loop.csv").write_text("id,duration,after_any\na,1,b\nb,1,a\n")
    outcome = cli("solve", "loop.csv", "-o", "result.json")
    assert (outcome.status, "never start: a, b" in outcome.out) == (1, True)
    assert cli("check", "loop.csv", "result.json").status == 0


def test_check_rejects_a_wrong_objective(cli, examples):
    data = cli("solve", examples / "courses.csv", "--json").objects[0]
    Path("result.json").write_text(json.dumps(data | {"objective": 1}))
    outcome = cli("check", examples / "courses.csv", "result.json", "--json")
    assert (outcome.status, outcome.objects[0]["objective"]) == (1, data["objective"])


def test_check_takes_the_machine_count_from_the_result_only_if_the_file_has_none(cli, examples):
    Path("t.stg").write_text("2\n0 0 0\n1 5 1 0\n2 2 1 0\n3 0 2 1 2\n")
    assert cli("solve", "t.stg").status == 2
    for file, status in ("t.stg", 0), (examples / "courses.csv", 1):
        cli("solve", file, "--machines", 2, "--objective", "makespan", "-o", "result.json")
        assert cli("check", file, "result.json", "--objective", "makespan").status == status


def test_check_and_help_load_no_solver(cli, examples, tmp_path):
    cli("solve", examples / "tests.csv", "-o", "result.json")
    for arguments in ["check", str(examples / "tests.csv"), str(tmp_path / "result.json")], ["--help"], ["--version"]:
        loaded = python(f"import sys; from orcp.cli.main import main; print(main({arguments}), *sys.modules)")
        status, *modules = loaded.splitlines()[-1].split()
        assert status == "0"
        assert not {"ortools", "numba", "scipy", "networkx", "heuristics", "orcp.solver"} & set(modules)
        assert ("numpy" in modules) == (arguments[0] == "check")


@pytest.mark.parametrize("package", ["heuristics.catalogue", "verify"])
def test_any_package_can_be_imported_first(package):
    assert python(f"import {package}, orcp; print(all(getattr(orcp, name) for name in orcp.__all__))") == "True\n"


@pytest.mark.parametrize(
    ("family", "rule", "words"),
    [
        ("independent", "lightest_first", None),
        ("or", "backwards", "before the jobs"),
        ("or", "crashing", "ZeroDivisionError"),
    ],
)
def test_a_bad_algorithm_that_claims_a_guarantee_is_violated(cli, family, rule, words):
    Path("rules.py").write_text(RULES)
    cli("generate", family, "--size", 8, "-o", "instance.json")
    outcome = cli("certify", "instance.json", "--algorithm", f"rules.py:{rule}", "--guarantee", "1.1", "--json")
    (report,) = outcome.objects[0]["algorithms"]
    assert (outcome.status, report["verdict"], report["guarantee"]) == (1, "violated", "11/10")
    assert words in report["failure"] if words else "failure" not in report


def test_a_verdict_without_enough_of_a_bound_is_inconclusive(monkeypatch):
    # With engines, the second solve could beat the first by luck of timing, and rightly say "violated".
    monkeypatch.setattr("orcp.solver.stages._search", lambda *_: None)
    instance = orcp.generate("gmssc", 60)
    best = orcp.solve(instance, time_limit=10).solution
    assert orcp.certify(instance, lambda _: best, guarantee=1.01, time_limit=1).algorithms[0].verdict == "inconclusive"


@pytest.mark.parametrize("output", ["absent/out.json", ".", "in.json"])
def test_an_unwritable_output_fails_before_the_solve(cli, monkeypatch, output):
    cli("generate", "or", "--size", 4, "-o", "in.json")
    monkeypatch.setattr("orcp.runs.solving.solve", pytest.fail)
    outcome = cli("solve", "in.json", "-o", output)
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)


def test_a_failed_write_leaves_the_old_file(cli, monkeypatch, examples):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    Path("out.json").write_text("old")
    monkeypatch.setattr("os.fsync", full_disk)
    outcome = cli("solve", examples / "tests.csv", "-o", "out.json")
    assert (outcome.status, "objective 42.5" in outcome.out) == (2, True)
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("out.json", "old")]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("engine", ["auto", "cpsat"])
def test_a_terminal_shows_progress_and_ctrl_c_saves_the_best_so_far(tmp_path, monkeypatch, engine):
    import pty

    monkeypatch.setenv("TERM", "xterm")
    instance = orcp.generate("gmssc", 50)
    orcp.save(instance, tmp_path / "in.json")
    ours, theirs = pty.openpty()
    command = [
        sys.executable,
        "-m",
        "orcp",
        "solve",
        tmp_path / "in.json",
        "--engine",
        engine,
        "-o",
        tmp_path / "out.json",
    ]
    default_handler = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with (
        subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=theirs, text=True, cwd=ROOT, preexec_fn=default_handler
        ) as process,
        open(ours, "rb", buffering=0) as terminal,
        open(theirs, "wb") as spare,
    ):
        spare.close()
        seen = b""
        while b"gap" not in seen:
            seen += terminal.read(1000)
        time.sleep(1)
        process.send_signal(signal.SIGINT)
        assert "interrupted" in process.communicate()[0]
    assert orcp.check(instance, json.loads((tmp_path / "out.json").read_text())).ok


def test_info_names_the_problem(cli, examples):
    found = [
        each["notation"]
        for each in cli("info", *sorted(examples.glob("*.csv")), examples / "release.json", "--json").objects
    ]
    assert found == [
        "1 | k-of-n-prec | sum w_j C_j",
        "PD3 | r_j | sum w_j C_j",
        "1 | k-of-n-prec, p_j in {0,1} | sum w_j C_j",
        "1 | or-prec = bipartite | sum w_j C_j",
        "P2 | r_j, ao-prec | C_max",
    ]
    assert {"laminar", "min-sum set cover"} <= set(orcp.info(orcp.generate("laminar", 9))["structure"])


def test_convert_round_trips(cli, examples):
    assert cli("convert", examples / "orders.csv", "-o", "orders.json").status == 0
    assert orcp.load("orders.json") == orcp.load(examples / "orders.csv")
    assert cli("convert", "orders.json").out == Path("orders.json").read_text()


def test_ids_cannot_steer_the_terminal(cli):
    orcp.save(orcp.SchedulingInstance([orcp.Job("\x1b[2J[red]", 1)]), "in.json")
    assert "\\x1b[2J[red]" in cli("solve", "in.json").out

"""`python -m benchmarks.suites FOLDER...`: ordering recorded test suites, and a generated one of the largest size."""

import json
import os
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path
from typing import Annotated

import numpy as np
import typer
from coverage import CoverageData

from benchmarks.measuring import markdown

TESTS, FILES, LINES_A_FILE, PAIRS_A_TEST = 20_000, 1000, 200, 255
_RUN = 15  # neighbouring lines that a test covers together


def write_huge_suite(folder: Path) -> None:
    """Runs of lines, drawn so that a few are in most tests and most are in few. Times span four magnitudes."""
    random, lines = np.random.default_rng(0), FILES * LINES_A_FILE
    data, cases = CoverageData(no_disk=True), []
    for test in range(TESTS):
        starts = (lines * random.random(PAIRS_A_TEST // _RUN - 1) ** 3).astype(int)
        runs = np.r_[starts, test * lines // TESTS][:, None] + np.arange(_RUN)
        files, numbers = np.divmod(np.unique(runs % lines), LINES_A_FILE)
        data.set_context(f"tests/test_{test // 50}.py::test_case_{test}|run")
        data.add_lines({f"src/m{file}.py": (numbers[files == file] + 1).tolist() for file in np.unique(files)})
        seconds = random.lognormal(-3, 1.5)
        cases.append(f'<testcase classname="tests.test_{test // 50}" name="test_case_{test}" time="{seconds:.3f}"/>')
    saved = CoverageData(str(folder / ".coverage"))
    saved.update(data)
    saved.write()
    (folder / "junit.xml").write_text(f"<testsuite>{''.join(cases)}</testsuite>")


def _row(name: str, folder: Path, seconds: float) -> list[object]:
    command = [sys.executable, "-m", "orcp", "solve", ".coverage", "--durations", "junit.xml", "--json"]
    started = time.perf_counter()
    with subprocess.Popen([*command, f"--time-limit={seconds}"], cwd=folder, stdout=subprocess.PIPE) as child:
        assert child.stdout
        result, usage = json.load(child.stdout), os.wait4(child.pid, 0)[2]
    took, gap = time.perf_counter() - started, 1 - Fraction(result["lower_bound"]) / Fraction(result["objective"])

    def both(key: str, digits: str) -> str:
        return " → ".join(f"{float(Fraction(result['gain'][order][key])):{digits}}" for order in ("recorded", "new"))

    reached = [both(f"to_{share}", ".4g") for share in (50, 90, 100)]
    cost = f"{took:.1f} s, {usage.ru_maxrss // 1024} MB"
    return [name, len(result["solution"]["order"]), *reached, both("apfd", ".3f"), f"{float(gap):.2%}", cost]


def main(
    folders: Annotated[list[Path] | None, typer.Argument(help="Each with a .coverage and a junit.xml.")] = None,
    huge: Annotated[bool, typer.Option(help="20,000 tests over 200,000 lines, with 5 million pairs.")] = True,
    time_limit: float = 60,
) -> None:
    rows = [_row(folder.resolve().name, folder, time_limit) for folder in folders or ()]
    if huge:
        with tempfile.TemporaryDirectory() as scratch:
            write_huge_suite(Path(scratch))
            rows.append(_row("generated", Path(scratch), time_limit))
    print(markdown(["Suite", "Tests", "Seconds to 50%", "to 90%", "to 100%", "APFD", "Proven gap", "Command"], rows))


if __name__ == "__main__":
    typer.run(main)

"""`python -m benchmarks.paired OTHER FOLDER`: this checkout against another, on a mid-sized rung of each family.

The two alternate on each file, so that both see the same machine. Each side should have its compiled code cached.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import Annotated

import typer

from benchmarks.measuring import CORES, markdown
from benchmarks.rungs import SEEDS, file_name

RUNGS = {
    "mssc": 100, "vertex-cover": 200, "gmssc": 48, "all-but-one": 40, "latency": 56, "prec-pipelined": 40, "and": 400,
    "bipartite": 120, "or": 150, "and-or": 150, "release": 100, "or-release": 100, "parallel-sum": 20,
    "parallel-free": 30, "makespan": 100, "makespan-packed": 60, "shop": 80, "shop-wide": 50, "shop-preemptive": 40,
    "shop-release": 16,
}  # fmt: skip


def _solved(checkout: Path, file: Path) -> tuple[object, float]:
    """The proven optimum, and the seconds that the solve reports."""
    command = [sys.executable, "-m", "orcp", "solve", str(file.resolve()), "--json", "--workers", str(CORES)]
    result = json.loads(subprocess.run(command, cwd=checkout, capture_output=True, check=True).stdout)
    return result["objective"] if result["status"] == "optimal" else None, result["seconds"]


def main(
    other: Path, folder: Path, family: Annotated[list[str] | None, typer.Option(help="May be repeated.")] = None
) -> None:
    headings, totals = ["Family", "Size", "Other, s", "This, s", "Ratio"], [0.0, 0.0]
    print(markdown(headings, []), end="")
    for name in family or RUNGS:
        files = [folder / file_name(name, RUNGS[name], seed) for seed in SEEDS]
        pairs = [
            [_solved(checkout, file) for checkout in (other, Path(__file__).parent.parent)]
            for file in files
            if file.exists()
        ]
        if any(None not in (theirs, ours) and theirs != ours for (theirs, _), (ours, _) in pairs):
            raise SystemExit(f"the optima of {name} differ")
        seconds = [sum(run[1] for run in side) for side in zip(*pairs)]
        unproven = [" (unproven)" * any(run[0] is None for run in side) for side in zip(*pairs)]
        cells = [name, RUNGS[name], *(f"{each:.2f}{note}" for each, note in zip(seconds, unproven))]
        print(markdown(headings, [[*cells, f"{seconds[1] / seconds[0]:.2f}"]]).splitlines()[-1], flush=True)
        totals = [total + each for total, each in zip(totals, seconds)]
    print(f"\nIn all {totals[1]:.1f} s against {totals[0]:.1f} s: {totals[1] / totals[0]:.2f}.")


if __name__ == "__main__":
    typer.run(main)

"""`python -m benchmarks.pcmax FOLDER`: makespan files in the `pcmax` format, against their published optima.

The optima are in FOLDER.csv, under the headings `file` and `optimum`.
"""

import csv
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import orcp
from benchmarks.measuring import CORES, markdown, measured
from orcp.problems.numbers import Number


def _solved(path: Path, seconds: float, workers: int) -> tuple[Number | None, Number | None, str]:
    result = orcp.solve(orcp.load(path, "pcmax"), time_limit=seconds, workers=workers)
    return result.objective, result.lower_bound, result.proof


def main(
    folder: Path,
    only: Annotated[str, typer.Option(help="Only files whose name holds this.")] = "",
    time_limit: float = 10,
    workers: int = CORES,
) -> None:
    with folder.with_name(f"{folder.name}.csv").open(newline="") as table:
        optima = {row["file"]: int(row["optimum"]) for row in csv.DictReader(table) if only in row["file"]}
    headings = ["File", "Optimum", "Found", "Bound", "Proof", "Seconds"]
    print(markdown(headings, []), end="")
    reached = proven = 0
    for name, optimum in optima.items():
        run = measured(partial(_solved, folder / name, time_limit, workers), time_limit)
        value, bound, proof = run.value or (None, None, "lost")
        print(
            markdown(headings, [[name, optimum, value, bound, proof, f"{run.seconds:.1f}"]]).splitlines()[-1],
            flush=True,
        )
        if value is not None and bound is not None and not bound <= optimum <= value:
            raise SystemExit(f"{name}: the result contradicts the published optimum")
        reached += value == optimum
        proven += value == optimum == bound
    print(f"\nOf {len(optima)} optima, {reached} are reached and {proven} proven.")


if __name__ == "__main__":
    typer.run(main)

"""`python -m benchmarks.orders FOLDER`: the customer order test bed, against the values in FOLDER.csv.

That table has the columns file, orders, machines and best_published.
"""

import csv
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import orcp
from benchmarks.measuring import CORES, markdown, measured
from orcp.problems.numbers import Number

_SMALL = 50  # orders
_HEADINGS = ["File", "Orders", "Machines", "Published", "Found", "Bound", "Excess", "Seconds", "MB"]


def _solved(path: Path, seconds: float) -> tuple[Number | None, Number | None]:
    result = orcp.solve(orcp.load(path, "orders"), time_limit=seconds, workers=CORES)
    return result.objective, result.lower_bound


def main(
    folder: Path,
    only: Annotated[str, typer.Option(help="Only files whose name holds this.")] = "",
    time_limit: Annotated[float, typer.Option(help=f"For files with up to {_SMALL} orders.")] = 60,
    large_time_limit: Annotated[float, typer.Option(help="For the other files.")] = 10,
) -> None:
    with folder.with_suffix(".csv").open() as lines:
        rows = [row for row in csv.DictReader(lines) if only in row["file"]]
    proven: dict[bool, list[bool]] = {True: [], False: []}
    excess = {}
    print(markdown(_HEADINGS, []), end="")
    for row in rows:
        name, published, is_small = row["file"], int(row["best_published"]), int(row["orders"]) <= _SMALL
        seconds = time_limit if is_small else large_time_limit
        run = measured(partial(_solved, folder / name, seconds), seconds)
        value, bound = run.value
        proven[is_small].append(value == bound)
        excess[name] = value / published - 1
        cells = [name, row["orders"], row["machines"], published, value, bound, f"{excess[name]:+.3%}"]
        print(markdown(_HEADINGS, [[*cells, f"{run.seconds:.1f}", run.megabytes]]).splitlines()[-1], flush=True)
    print(f"\nProven, up to {_SMALL} orders: {sum(proven[True])} of {len(proven[True])}")
    print(f"Proven, larger: {sum(proven[False])} of {len(proven[False])}")
    print(f"Worst excess: {max(excess.values(), default=0):+.3%}")
    print("Beaten:", ", ".join(name for name, above in excess.items() if above < 0) or "none")


if __name__ == "__main__":
    typer.run(main)

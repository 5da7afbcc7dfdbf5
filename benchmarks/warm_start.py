"""`python -m benchmarks.warm_start`: the CP-SAT engine alone, with and without its warm start."""

from pathlib import Path
from typing import Annotated

import typer

from benchmarks.measuring import markdown
from benchmarks.rungs import SEEDS, Ladder

RUNGS = {
    "mssc": 30,
    "gmssc": 12,
    "prec-pipelined": 16,
    "or": 100,
    "and-or": 100,
    "or-release": 20,
    "makespan": 400,
    "shop": 16,
    "shop-preemptive": 12,
    "shop-release": 10,
}


def main(
    folder: Annotated[Path | None, typer.Option(help="FAMILY/nSIZE-SEED.json files; else generated.")] = None,
    family: Annotated[list[str] | None, typer.Option(help="May be repeated.")] = None,
    time_limit: float = 60,
) -> None:
    ladder, rows = Ladder(folder, time_limit), []
    for name in family or RUNGS:
        warm, cold = ([ladder.run(solver, name, RUNGS[name], seed) for seed in SEEDS] for solver in ("warm", "cold"))
        proven = [f"{sum(run.value is not None for run in runs)} of {len(runs)}" for runs in (warm, cold)]
        ratio = sum(run.seconds for run in warm) / sum(run.seconds for run in cold)
        rows.append(
            [name, RUNGS[name], proven[0], f"{max(run.seconds for run in warm):.1f} s", proven[1], f"{ratio:.2f}"]
        )
    print(markdown(["Family", "Size", "Proven", "Slowest seed", "Proven without", "Time, with over without"], rows))


if __name__ == "__main__":
    typer.run(main)

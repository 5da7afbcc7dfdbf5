"""`python -m benchmarks.proofs`: the largest size that `--prove` proves, and what checking the proof takes."""

import json
import time
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import orcp
from benchmarks.measuring import CORES, markdown, measured
from benchmarks.rungs import SEEDS, SIZES, Ladder
from orcp.problems.instances import Instance

FIRST = {
    "mssc": 50,
    "gmssc": 24,
    "prec-pipelined": 40,
    "or": 100,
    "and-or": 70,
    "or-release": 40,
    "release": 70,
    "shop": 50,
    "shop-preemptive": 25,
}
_Proof = tuple[float, float, int]  # seconds to solve and prove, seconds to check, bytes


def _proven(instance: Instance, seconds: float) -> _Proof | None:
    result = orcp.solve(instance, time_limit=seconds, workers=CORES, prove=True)
    if result.status != "optimal":
        return None
    started, saved = time.perf_counter(), json.dumps(result.certificate)
    judged = orcp.check(instance, result.to_json() | {"certificate": json.loads(saved)})
    if judged.lower_bound != result.objective:
        raise RuntimeError(f"the check does not confirm {result.objective}: {judged}")
    return result.seconds, time.perf_counter() - started, len(saved)


def _rung(ladder: Ladder, family: str, size: int) -> list[_Proof] | None:
    found = []
    for seed in SEEDS:
        run = measured(partial(_proven, ladder.instance(family, size, seed), ladder.seconds), ladder.seconds)
        print(f"{family} {size}, seed {seed}: {run.value}", flush=True)
        if run.value is None:
            return None
        found.append(run.value)
    return found


def main(
    folder: Annotated[Path | None, typer.Option(help="FAMILY/nSIZE-SEED.json files; else generated.")] = None,
    family: Annotated[list[str] | None, typer.Option(help="May be repeated.")] = None,
    rungs: Annotated[int, typer.Option(help="The most sizes to try in a family.")] = 10,
    time_limit: float = 120,
) -> None:
    ladder, rows = Ladder(folder, time_limit), []
    for name in family or FIRST:
        row: list[object] = [name, f"under {FIRST[name]}", "-", "-", "-"]
        for size in [size for size in SIZES[name] if size >= FIRST[name]][:rungs]:
            if (found := _rung(ladder, name, size)) is None:
                break
            solving, checking, sizes = zip(*found)
            row = [
                name,
                size,
                f"{max(solving):.1f} s",
                f"{sum(checking) / sum(solving):.2f}",
                f"{max(sizes) / 1e3:.1f} kB",
            ]
        rows.append(row)
    print(markdown(["Family", "Size", "Slowest seed", "Time, check over solve", "Largest certificate"], rows))


if __name__ == "__main__":
    typer.run(main)

"""`python -m benchmarks.hunts`: the ratios that hunts reach from random starts, and how fast they go."""

from typing import Annotated

import typer

import orcp
from benchmarks.measuring import CORES, markdown
from benchmarks.rungs import SEEDS
from orcp.runs.compiling import compile_all

SUBJECTS = {"density-greedy": ("mssc", 8), "sidney": ("and", 7), "shop-primal-dual": ("shop", 7)}
_HEADINGS = ["Algorithm", "Family", "Size", "Ratios of the three seeds", "Candidates a second on each core"]


def main(
    algorithm: Annotated[list[str] | None, typer.Option(help="May be repeated.")] = None,
    size: Annotated[int | None, typer.Option(help="In place of each subject's own.")] = None,
    time_limit: float = 60,
) -> None:
    compile_all()
    print(markdown(_HEADINGS, []), end="")
    for name in algorithm or SUBJECTS:
        family, items = SUBJECTS[name][0], size or SUBJECTS[name][1]
        found = [
            orcp.hunt(family, items, algorithm=name, time_limit=time_limit, workers=CORES, seed=seed) for seed in SEEDS
        ]
        ratios = ", ".join(f"{float(each.score):.4f}" for each in found)
        rate = min(each.candidates for each in found) / time_limit / CORES
        row = [f"`{name}`", family, items, ratios, f"{rate:,.0f}"]
        print(markdown(_HEADINGS, [row]).splitlines()[-1], flush=True)


if __name__ == "__main__":
    typer.run(main)

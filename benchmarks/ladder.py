"""`python -m benchmarks.ladder`: the largest size that orcp and each peer prove, and their time ratios."""

from pathlib import Path
from typing import Annotated

import typer
from matplotlib.figure import Figure

from benchmarks.measuring import Measured, markdown
from benchmarks.rungs import PEERS, SEEDS, SIZES, Ladder
from orcp.pictures.canvas import styled

Climb = dict[int, list[Measured]]  # the rungs on which every seed was proven


def climb(ladder: Ladder, solver: str, family: str) -> Climb:
    proven: Climb = {}
    for size in SIZES[family]:
        runs = []
        for seed in SEEDS:
            runs.append(ladder.run(solver, family, size, seed))
            if runs[-1].value is None:
                return proven
        proven[size] = runs
    return proven


def _seconds(runs: list[Measured]) -> float:
    return sum(run.seconds for run in runs)


def _row(family: str, climbs: dict[str, Climb], solvers: list[str]) -> list[object]:
    own, peers = climbs["orcp"], {name: found for name, found in climbs.items() if name in PEERS and found}
    tops = [
        max(climbs[name], default=f"under {SIZES[family][0]}") if name in climbs else "no model" for name in solvers
    ]
    top = own[max(own)] if own else []
    cost = f"{max(run.seconds for run in top):.1f} s, {max(run.megabytes for run in top)} MB" if top else "-"
    ratio = "-"
    if peers:
        best = max(peers, key=lambda name: (max(peers[name]), -_seconds(peers[name][max(peers[name])])))
        if (size := max(peers[best])) in own:
            ratio = f"{_seconds(own[size]) / _seconds(peers[best][size]):.3f} ({best}, {size})"
    return [family, *tops, cost, ratio]


def _draw(results: dict[str, dict[str, Climb]], solvers: list[str], path: Path) -> None:
    with styled():
        figure = Figure((11, 5), layout="constrained")
        lines = {}
        for axes, (family, climbs) in zip(figure.subplots(2, 5, sharey=True).flat, results.items()):
            for name, found in climbs.items():
                times = [_seconds(runs) / len(runs) for runs in found.values()]
                (lines[name],) = axes.plot(list(found), times, "o-", ms=3, color=f"C{solvers.index(name)}")
            axes.set(title=family, yscale="log")
            axes.yaxis.set_major_formatter("{x:g}")
        figure.supxlabel("jobs or elements; a line ends at the last size with all three seeds proven", size=9)
        figure.supylabel("mean seconds to a proof", size=9)
        figure.legend(lines.values(), lines.keys(), loc="outside upper center", ncols=len(lines))
        figure.savefig(path, dpi=110)


def main(
    folder: Annotated[Path | None, typer.Option(help="FAMILY/nSIZE-SEED.json files; else generated.")] = None,
    family: Annotated[list[str] | None, typer.Option(help="May be repeated.")] = None,
    peers: Annotated[bool, typer.Option(help="They need the bench extra.")] = True,
    time_limit: float = 60,
    plot: Path | None = None,
) -> None:
    ladder, solvers = Ladder(folder, time_limit), ["orcp", *(PEERS if peers else ())]
    results = {
        name: {solver: climb(ladder, solver, name) for solver in solvers if ladder.can_try(solver, name)}
        for name in family or SIZES
    }
    headings = ["Family", *solvers, "orcp's slowest seed there", "Time, orcp over best peer"]
    print(markdown(headings, (_row(name, climbs, solvers) for name, climbs in results.items())))
    if plot:
        _draw(results, solvers, plot)


if __name__ == "__main__":
    typer.run(main)

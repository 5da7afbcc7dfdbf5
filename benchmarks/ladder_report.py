"""The ladder's table and plot. They claim nothing that the logged runs do not show."""

import math
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.measuring import Measured, markdown
from benchmarks.run_log import Run
from benchmarks.rungs import PEERS, SEEDS, SIZES, Ladder
from orcp.pictures.canvas import styled

SOLVERS = ("orcp", *PEERS)
_COLUMNS = 5
Climb = dict[int, list[Measured]]  # the rungs on which every seed was proven


def _tried(ladder: Ladder, solver: str, family: str, size: int) -> list[Measured]:
    return [found for seed in SEEDS if (found := ladder.log.runs.get(Run(solver, family, size, seed)))]


def _proven(ladder: Ladder, solver: str, family: str) -> Climb:
    rungs = {size: _tried(ladder, solver, family, size) for size in SIZES[family]}
    return {size: runs for size, runs in rungs.items() if sum(run.value is not None for run in runs) == len(SEEDS)}


def _seconds(runs: list[Measured]) -> float:
    return sum(run.seconds for run in runs)


def _families(ladder: Ladder) -> list[str]:
    return [family for family in SIZES if any(run.family == family for run in ladder.log.runs)]


def best_peer(ladder: Ladder, family: str) -> tuple[str, int, float] | None:
    """Its name, its largest proven size, and its seconds there."""
    climbs = {peer: climb for peer in PEERS if (climb := _proven(ladder, peer, family))}
    tops = [(peer, max(climb), _seconds(climb[max(climb)])) for peer, climb in climbs.items()]
    return max(tops, key=lambda top: (top[1], -top[2]), default=None)


def _reach(ladder: Ladder, solver: str, family: str) -> str:
    """A plus says that the next rung was not tried, or that there is none."""
    failed = [size for size in SIZES[family] if any(run.value is None for run in _tried(ladder, solver, family, size))]
    if top := max(_proven(ladder, solver, family), default=0):
        following = next((size for size in SIZES[family] if size > top), None)
        return str(top) if following in failed else f"{top}+"
    if failed:
        return f"under {failed[0]}"
    try:
        return "not run" if ladder.can_try(solver, family) else "no model"
    except ImportError:
        return "not run"


def _row(ladder: Ladder, family: str) -> list[object]:
    own, cost, ratio = _proven(ladder, "orcp", family), "-", "-"
    if own:
        top = own[max(own)]
        cost = f"{max(run.seconds for run in top):.1f} s, {max(run.megabytes for run in top)} MB"
    if (best := best_peer(ladder, family)) and best[1] in own:
        peer, size, seconds = best
        ratio = f"{_seconds(own[size]) / seconds:.3f} ({peer}, {size})"
    return [family, *(_reach(ladder, solver, family) for solver in SOLVERS), cost, ratio]


def table(ladder: Ladder) -> str:
    headings = ["Family", *SOLVERS, "orcp's slowest seed there", "Time, orcp over best peer"]
    return markdown(headings, (_row(ladder, family) for family in _families(ladder)))


def draw(ladder: Ladder, path: Path) -> None:
    families, lines = _families(ladder), {}
    rows = max(1, math.ceil(len(families) / _COLUMNS))
    with styled():
        figure = Figure((11, 0.8 + 2.1 * rows), layout="constrained")
        panels = list(figure.subplots(rows, _COLUMNS, sharey=True, squeeze=False).flat)
        for axes, family in zip(panels, families):
            for number, solver in enumerate(SOLVERS):
                if climb := _proven(ladder, solver, family):
                    times = [_seconds(runs) / len(runs) for runs in climb.values()]
                    (lines[solver],) = axes.plot(list(climb), times, "o-", ms=3, color=f"C{number}")
            axes.set(title=family, yscale="log", xlim=(0, None))
            axes.yaxis.set_major_formatter("{x:g}")
        for axes in panels[len(families) :]:
            axes.set_axis_off()
        figure.supxlabel("jobs or elements; a point is a size with all three seeds proven", size=9)
        figure.supylabel("mean seconds to a proof", size=9)
        figure.legend(lines.values(), lines.keys(), loc="outside upper center", ncols=len(SOLVERS))
        figure.savefig(path, dpi=110)

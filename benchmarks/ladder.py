"""`python -m benchmarks.ladder`: the largest size that orcp and each peer prove, and their time ratios."""

from collections.abc import Collection
from pathlib import Path
from typing import Annotated

import typer

from benchmarks.ladder_report import SOLVERS, best_peer, draw, table
from benchmarks.rungs import SIZES, Ladder
from orcp.runs.compiling import compile_all

_BY_WORD = {solver.split()[0].lower(): solver for solver in SOLVERS}


def _chosen(words: list[str], known: Collection[str]) -> list[str]:
    if unknown := [word for word in words if word not in known]:
        raise typer.BadParameter(f"{unknown[0]} is not one of {', '.join(known)}")
    return words


def _starts(pairs: list[str]) -> dict[str, int]:
    found = dict(pair.partition("=")[::2] for listed in pairs for pair in listed.split(","))
    if not all(map(str.isdecimal, found.values())):
        raise typer.BadParameter("a start is FAMILY=SIZE")
    return {family: int(found[family]) for family in _chosen(list(found), SIZES)}


def _climb_all(ladder: Ladder, solver: str, families: list[str], starts: dict[str, int], higher: bool) -> None:
    if solver == "orcp":
        compile_all()
    for family in families:
        if ladder.can_try(solver, family):
            ladder.climb(solver, family, starts.get(family, 0), higher)
            if solver == "orcp" and (best := best_peer(ladder, family)):
                ladder.passes(solver, family, best[1])  # for the ratio


def main(
    folder: Annotated[Path | None, typer.Option(help="FAMILY/nSIZE-SEED.json files; else generated.")] = None,
    family: Annotated[list[str] | None, typer.Option(help="May be repeated.")] = None,
    solver: Annotated[list[str] | None, typer.Option(help=f"{', '.join(_BY_WORD)}. May be repeated.")] = None,
    peers: Annotated[bool, typer.Option(help="PyJobShop and didppy need the bench extra.")] = True,
    start: Annotated[
        list[str] | None, typer.Option(help="FAMILY=SIZE,...: begin there, and step down only on a failure.")
    ] = None,
    higher: Annotated[bool, typer.Option(help="Go on above the first rung, until one fails.")] = True,
    results: Annotated[Path | None, typer.Option(help="Each run is added to this file, and never repeated.")] = None,
    run: Annotated[bool, typer.Option(help="Without it, only report on the results so far.")] = True,
    time_limit: float = 60,
    stretch: Annotated[int, typer.Option(help="Multiply the times of jobs by this, and add noise.")] = 1,
    plot: Path | None = None,
) -> None:
    families, starts = _chosen(family or list(SIZES), SIZES), _starts(start or [])
    solvers = [_BY_WORD[word] for word in _chosen(solver or list(_BY_WORD if peers else ["orcp"]), _BY_WORD)]
    ladder = Ladder(folder, time_limit, results, stretch)
    # orcp goes last, when it is known where the peers end.
    for name in sorted(solvers, key="orcp".__eq__) if run else ():
        _climb_all(ladder, name, families, starts, higher)
    print(table(ladder))
    if plot:
        draw(ladder, plot)


if __name__ == "__main__":
    typer.run(main)

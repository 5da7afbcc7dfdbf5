"""`python -m benchmarks.presolve_cost`: what it costs to keep CP-SAT's inclusion presolve off."""

import time
from typing import Annotated

import typer
from ortools.sat.python import cp_model

import orcp
from benchmarks.measuring import markdown
from benchmarks.rungs import SEEDS, SIZES
from heuristics.warm_start import first_plan, improve
from orcp.models.catalogue import choose
from orcp.models.engine import configured_solver
from orcp.problems.clock import Clock
from orcp.problems.forms.case import Case
from orcp.problems.forms.standing import Standing

RUNGS = dict(zip(SIZES, (20, 10, 14, 100, 100, 20, 50, 16, 12, 10)))


def _solved(model: cp_model.CpModel, seconds: float, inclusion: bool) -> tuple[bool, float]:
    """Whether one worker proves the optimum, and its CPU time."""
    solver = configured_solver(1, 0, seconds)
    if inclusion:
        default = cp_model.CpSolver().parameters.presolve_inclusion_work_limit
        solver.parameters.presolve_inclusion_work_limit = default
    started = time.process_time()
    return solver.solve(model) == cp_model.OPTIMAL, time.process_time() - started


def _model(family: str, seed: int) -> cp_model.CpModel:
    form = Case(orcp.generate(family, RUNGS[family], seed)).form
    standing = Standing(form, first_plan(form))
    improve(standing, 10, 0, Clock())
    return choose(form).build(standing.plan, Clock())


def main(
    family: Annotated[list[str] | None, typer.Option(help="May be repeated.")] = None, time_limit: float = 10
) -> None:
    rows = []
    for name in family or RUNGS:
        models = [_model(name, seed) for seed in SEEDS]
        off, on = ([_solved(model, time_limit, inclusion) for model in models] for inclusion in (False, True))
        proven = [f"{sum(is_proven for is_proven, _ in runs)} of {len(runs)}" for runs in (off, on)]
        without, with_it = (sum(seconds for _, seconds in runs) for runs in (off, on))
        rows.append([name, RUNGS[name], *proven, f"{without:.2f} s", f"{without / with_it:.2f}"])
    print(markdown(["Family", "Size", "Proven, off", "Proven, on", "CPU time, off", "CPU time, off over on"], rows))


if __name__ == "__main__":
    typer.run(main)

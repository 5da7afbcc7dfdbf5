"""`python -m benchmarks.precautions`: what it costs to keep CP-SAT from erring on large numbers."""

import time
from typing import Annotated

import typer
from ortools.sat.python import cp_model

import orcp
from benchmarks.measuring import markdown
from benchmarks.rungs import SEEDS
from heuristics.local_search.warm_start import first_plan, improve
from orcp.forms.case import Case
from orcp.forms.incumbent import Incumbent
from orcp.models.catalogue import choose
from orcp.models.cpsat import configured_solver, restrain
from orcp.problems.clock import Clock

RUNGS = {
    "mssc": 20,
    "gmssc": 10,
    "prec-pipelined": 12,
    "or": 70,
    "and-or": 70,
    "or-release": 16,
    "makespan": 30,
    "shop": 12,
    "shop-preemptive": 10,
    "shop-release": 8,
}
PRECAUTIONS = ("none", "always", "all")


def _solved(family: str, seed: int, precautions: str, seconds: float) -> tuple[bool, float]:
    """Whether one worker proves the optimum, and its CPU time."""
    form = Case(orcp.generate(family, RUNGS[family], seed)).form
    incumbent, formulation = Incumbent(form, first_plan(form)), choose(form)
    improve(incumbent, 10, 0, Clock())
    model, solver = formulation.build(incumbent.plan, Clock()), configured_solver(1, 0, seconds)
    if precautions == "none":
        default = cp_model.CpSolver().parameters.presolve_inclusion_work_limit
        solver.parameters.presolve_inclusion_work_limit = default
    elif precautions == "all":
        restrain(solver, formulation, 2**48)
    started = time.process_time()
    return solver.solve(model) == cp_model.OPTIMAL, time.process_time() - started


def main(
    family: Annotated[list[str] | None, typer.Option(help="May be repeated.")] = None, time_limit: float = 5
) -> None:
    rows = []
    for name in family or RUNGS:
        runs = [[_solved(name, seed, precautions, time_limit) for seed in SEEDS] for precautions in PRECAUTIONS]
        proven = ", ".join(str(sum(is_proven for is_proven, _ in each)) for each in runs)
        base, *others = (sum(seconds for _, seconds in each) for each in runs)
        rows.append([name, RUNGS[name], proven, f"{base:.2f} s", *(f"{seconds / base:.2f}" for seconds in others)])
    headings = ["Family", "Size", "Proven of 3: none, always, all", "With none", "Always over none", "All over none"]
    print(markdown(headings, rows))


if __name__ == "__main__":
    typer.run(main)

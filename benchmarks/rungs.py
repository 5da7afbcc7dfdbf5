"""The ladder: ten families in rising sizes, three seeds each, from a folder or else generated."""

import csv
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path

import orcp
from benchmarks.measuring import CORES, Measured, measured
from orcp.forms.case import Case
from orcp.problems.clock import Clock
from orcp.problems.instances import Instance
from orcp.solver.exact import solve_case
from orcp.solver.options import Options

SIZES = {
    "mssc": (12, 20, 30, 40, 50, 60, 80, 100),
    "gmssc": (8, 12, 16, 20, 24, 28, 32, 40),
    "prec-pipelined": (12, 16, 20, 25, 30, 40, 50, 60),
    "or": (12, 16, 20, 30, 45, 70, 100, 150, 200),
    "and-or": (12, 16, 20, 30, 45, 70, 100, 150),
    "or-release": (12, 16, 20, 25, 30, 40, 60),
    "release": (20, 40, 70, 100, 150, 200),
    "makespan": (16, 30, 50, 100, 200, 400),
    "shop": (8, 12, 16, 20, 25, 30, 40, 50),
    "shop-preemptive": (8, 12, 16, 20, 25, 30, 40),
    "shop-release": (6, 8, 10, 12, 16, 20, 25),
}
SEEDS = (1, 2, 3)
PEERS = {"textbook CP-SAT": "textbook", "PyJobShop": "job_shop", "didppy": "didp"}
OWN = {"orcp": Options(), "warm": Options(engine="cpsat"), "cold": Options(engine="cpsat", warm_start=False)}


@dataclass
class Ladder:
    """Holds every proven value against all others for the same instance."""

    folder: Path | None
    seconds: float

    def __post_init__(self) -> None:
        listed = self.folder and self.folder / "optima.csv"
        rows = csv.DictReader(listed.read_text().splitlines()) if listed and listed.exists() else ()
        self.optima = {row["file"]: int(row["optimum"]) for row in rows}

    def instance(self, family: str, size: int, seed: int) -> Instance:
        return orcp.load(self.folder / _name(family, size, seed)) if self.folder else orcp.generate(family, size, seed)

    def can_try(self, solver: str, family: str) -> bool:
        form = Case(self.instance(family, SIZES[family][0], SEEDS[0])).form
        return solver in OWN or import_module(f"benchmarks.peers.{PEERS[solver]}").accepts(form)

    def run(self, solver: str, family: str, size: int, seed: int) -> Measured:
        module = "orcp.models.catalogue" if solver in OWN else f"benchmarks.peers.{PEERS[solver]}"
        found = measured(
            partial(_proven, solver, self.instance(family, size, seed), self.seconds), self.seconds, [module]
        )
        name = _name(family, size, seed)
        print(f"{solver}, {name}: {found.value} in {found.seconds:.2f} s, {found.megabytes} MB", flush=True)
        if found.value is not None and self.optima.setdefault(name, found.value) != found.value:
            raise SystemExit(f"{solver} proves {found.value} for {name}, whose optimum is {self.optima[name]}")
        return found


def _name(family: str, size: int, seed: int) -> str:
    return f"{family}/n{size:03}-{seed}.json"


def _proven(solver: str, instance: Instance, seconds: float) -> object:
    case = Case(instance)
    if solver in PEERS:
        value = import_module(f"benchmarks.peers.{PEERS[solver]}").solve(case.form, seconds, CORES)
        return None if value is None else case.in_units(value)
    own = OWN[solver]
    result = solve_case(case, Options(seconds, CORES, engine=own.engine, warm_start=own.warm_start), Clock(seconds))
    return result.objective if result.status == "optimal" else None

"""The ladder: families in rising sizes, three seeds each, from a folder or else generated."""

import csv
from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from pathlib import Path
from random import Random

import orcp
from benchmarks.measuring import CORES, Measured, measured
from benchmarks.run_log import Run, RunLog
from orcp.forms.case import Case
from orcp.problems.clock import Clock
from orcp.problems.instances import Instance
from orcp.problems.numbers import Number
from orcp.problems.scheduling import SchedulingInstance
from orcp.solver.exact import solve_case
from orcp.solver.options import Options

SIZES = {
    "mssc": (12, 20, 30, 40, 50, 60, 80, 100, 120, 140, 160, 200),
    "vertex-cover": (20, 40, 60, 120, 200, 250, 300),
    "gmssc": (8, 12, 16, 20, 24, 28, 32, 40, 48, 56, 64),
    "all-but-one": (12, 20, 30, 40, 48, 56),
    "latency": (12, 20, 30, 40, 56, 64),
    "prec-pipelined": (12, 16, 20, 25, 30, 40, 50, 60, 80, 100, 120),
    "and": (100, 400, 800),
    "bipartite": (30, 60, 120, 200, 300, 400),
    "or": (12, 16, 20, 30, 45, 70, 100, 150, 200, 300, 400, 600),
    "and-or": (12, 16, 20, 30, 45, 70, 100, 150, 200, 300),
    "release": (20, 40, 70, 100, 150, 200),
    "or-release": (12, 16, 20, 25, 30, 40, 60, 100, 150),
    "parallel-sum": (14, 20, 30, 50, 100, 150, 200),
    "parallel-free": (30, 200, 1000),
    "makespan": (16, 30, 50, 100, 200, 400),
    "makespan-packed": (15, 24, 36, 60, 120),
    "shop": (8, 12, 16, 20, 25, 30, 40, 50, 80, 100, 120, 150),
    "shop-wide": (12, 20, 30, 40, 50, 60, 70),
    "shop-preemptive": (8, 12, 16, 20, 25, 30, 40, 50, 60),
    "shop-release": (6, 8, 10, 12, 16, 20, 25, 30),
}
SEEDS = (1, 2, 3)
PEERS = {"HiGHS": "highs", "textbook CP-SAT": "textbook", "PyJobShop": "job_shop", "didppy": "didp"}
OWN = {"orcp": Options(), "warm": Options(engine="cpsat"), "cold": Options(engine="cpsat", warm_start=False)}
_LATE = 1  # seconds past the limit, after which a proof does not count
_GRACE = 10  # for starting the process, and for the imports


@dataclass
class Ladder:
    """Holds every proven value against all others for the same instance."""

    folder: Path | None
    seconds: float
    results: Path | None = None  # a run that this file holds is not repeated
    stretch: int = 1  # multiplies all times of jobs, with noise below it

    def __post_init__(self) -> None:
        self.log = RunLog(
            self.results, {"time_limit": self.seconds, "generated": not self.folder, "stretch": self.stretch}
        )
        self.optima: dict[str, int] = {}
        for listed in (
            [self.folder / "optima.csv", self.folder / "reach.csv"] if self.folder and self.stretch == 1 else ()
        ):
            for row in csv.DictReader(listed.read_text().splitlines()) if listed.exists() else ():
                self._agree(listed.name, row["file"], int(row["optimum"]))
        for run, found in self.log.runs.items():
            self._agree(run.solver, file_name(run.family, run.size, run.seed), found.value)

    def _agree(self, source: str, name: str, value: int | None) -> None:
        if value is not None and self.optima.setdefault(name, value) != value:
            raise SystemExit(f"{source} has {value} for {name}, whose optimum is {self.optima[name]}")

    def instance(self, family: str, size: int, seed: int) -> Instance:
        name = file_name(family, size, seed)
        instance = orcp.load(self.folder / name) if self.folder else orcp.generate(family, size, seed)
        if self.stretch == 1 or not isinstance(instance, SchedulingInstance):
            return instance
        random = Random(name)

        def stretched(time: Number) -> Number:
            return time and time * self.stretch + random.randrange(self.stretch)

        jobs = [replace(job, duration=stretched(job.duration), release=stretched(job.release)) for job in instance.jobs]
        return replace(instance, jobs=tuple(jobs))

    def can_try(self, solver: str, family: str) -> bool:
        form = Case(self.instance(family, SIZES[family][0], SEEDS[0])).form
        return solver in OWN or import_module(f"benchmarks.peers.{PEERS[solver]}").accepts(form)

    def run(self, solver: str, family: str, size: int, seed: int) -> Measured:
        if (run := Run(solver, family, size, seed)) in self.log.runs:
            return self.log.runs[run]
        module = "orcp.models.catalogue" if solver in OWN else f"benchmarks.peers.{PEERS[solver]}"
        work = partial(_proven, solver, self.instance(family, size, seed), self.seconds)
        found, name = measured(work, self.seconds, [module], _GRACE), file_name(family, size, seed)
        print(f"{solver}, {name}: {found.value} in {found.seconds:.2f} s, {found.megabytes} MB", flush=True)
        self._agree(solver, name, found.value)
        self.log.add(run, found if found.seconds <= self.seconds + _LATE else replace(found, value=None))
        return self.log.runs[run]

    def passes(self, solver: str, family: str, size: int) -> bool:
        return all(self.run(solver, family, size, seed).value is not None for seed in SEEDS)

    def climb(self, solver: str, family: str, start: int = 0, higher: bool = True) -> None:
        """Up from the first rung of at least `start`, until one fails. If that one does, down until one passes."""
        sizes = SIZES[family]
        first = min(bisect_left(sizes, start), len(sizes) - 1)
        is_rising = self.passes(solver, family, sizes[first])
        for size in (sizes[first + 1 :] if higher else ()) if is_rising else reversed(sizes[:first]):
            if self.passes(solver, family, size) != is_rising:
                return


def file_name(family: str, size: int, seed: int) -> str:
    return f"{family}/n{size:03}-{seed}.json"


def _proven(solver: str, instance: Instance, seconds: float) -> object:
    case = Case(instance)
    if solver in PEERS:
        value = import_module(f"benchmarks.peers.{PEERS[solver]}").solve(case.form, seconds, CORES)
        return None if value is None else case.in_units(value)
    own = OWN[solver]
    result = solve_case(case, Options(seconds, CORES, engine=own.engine, warm_start=own.warm_start), Clock(seconds))
    return result.objective if result.status == "optimal" else None

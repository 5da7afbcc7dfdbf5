"""Measuring one candidate of a hunt against its proven optimum."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from heuristics.algorithm import Algorithm
from orcp.formats.native import as_json
from orcp.forms.case import Case
from orcp.problems.clock import Clock, GaveUp
from orcp.problems.instances import Instance
from orcp.problems.numbers import Number, to_json
from orcp.problems.results import FORMAT
from orcp.relaxations.catalogue import Relaxation
from orcp.runs.trial import run_here
from orcp.solver.exact import optimum
from verify.guarantees import ratio


@dataclass(frozen=True)
class Finding:
    """`value` is the algorithm's or the relaxation's. `ratio` is None if it is unbounded, or on a failure."""

    instance: Instance
    value: Number | None
    optimum: Number | None
    ratio: Number | None
    guarantee: Number | None = None
    failure: str | None = None

    @property
    def score(self) -> Number | float:
        return math.inf if self.ratio is None else self.ratio

    @property
    def violated(self) -> bool:
        return self.failure is not None or (self.guarantee is not None and self.score > self.guarantee)

    def to_json(self) -> dict[str, Any]:
        numbers = {key: to_json(getattr(self, key)) for key in ("value", "optimum", "ratio", "guarantee")}
        verdict = {"violated": self.violated, "failure": self.failure}
        return {"format": FORMAT, **numbers, **verdict, "instance": as_json(self.instance)}


Measure = Callable[[Case, Clock], Finding | None]  # None for a case that the subject does not cover


def of_algorithm(algorithm: Algorithm) -> Measure:
    def measure(case: Case, clock: Clock) -> Finding | None:
        if not algorithm.runs_on(case):
            return None
        guarantee = algorithm.guarantee(case)
        trial = run_here(algorithm, case, clock, 0)  # the seed of `certify`, so that it confirms the finding
        if trial.failure:
            return Finding(case.instance, None, None, None, guarantee, trial.failure)
        if trial.solution is None or trial.objective is None:
            raise GaveUp(trial.skipped)
        best = optimum(case, clock, [trial.solution])
        return Finding(case.instance, trial.objective, best, ratio(trial.objective, best), guarantee)

    return measure


def of_relaxation(relaxation: Relaxation) -> Measure:
    def measure(case: Case, clock: Clock) -> Finding | None:
        if not relaxation.applies(case):
            return None
        value, best = case.in_units(relaxation.value(case, clock)), optimum(case, clock)
        return Finding(case.instance, value, best, ratio(best, value))

    return measure

"""Measuring one candidate of a hunt against its optimum."""

import math
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from heuristics.algorithm import Algorithm
from orcp.compiled.building import is_ready, load
from orcp.forms.case import Case
from orcp.forms.incumbent import value_of
from orcp.problems.clock import Clock, GaveUp
from orcp.problems.numbers import Number, simplest
from orcp.problems.solutions import Ordering, Schedule
from orcp.runs.hunts.findings import Finding, Subject
from orcp.runs.trial import run_here
from orcp.solver.exact import optimum
from verify.guarantees import ratio

if TYPE_CHECKING:
    from orcp.search.exhaustive.optima import Oracle

ORACLE = "orcp.search.exhaustive.optima"


class Measured(NamedTuple):
    """In the form's units."""

    score: float
    value: Number = 0
    optimum: Number = 0
    failure: str | None = None


class Measure:
    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self._oracle: Oracle | None = None
        self._may_load = True

    @cached_property
    def _is_built_in(self) -> bool:
        return isinstance(self.subject, Algorithm) and bool(self.subject.source)

    def of(self, case: Case, least: float, clock: Clock) -> Measured | None:
        """None for a case that the subject does not cover, or whose ratio is below `least`."""
        subject = self.subject
        if not isinstance(subject, Algorithm):
            if not subject.applies(case):
                return None
            value, best = subject.value(case, clock), self._optimum(case, case.form.ceiling + 1, clock)
            measured = Measured(_quotient(best, value), value, best)
        elif not subject.runs_on(case):
            return None
        elif isinstance(found := self._value(subject, case, clock), str):
            return Measured(math.inf, failure=found)
        else:
            reached = min(
                found, self._optimum(case, min(math.ceil(found), int(found / max(1.0, least) * (1 + 1e-12)) + 1), clock)
            )
            measured = Measured(_quotient(found, reached), found, reached)
        return measured if measured.score >= least else None

    def finding(self, case: Case, measured: Measured) -> Finding:
        guarantee = self.guarantee(case)
        if measured.failure:
            return Finding(case.instance, None, None, None, guarantee, measured.failure)
        value, best = case.in_units(measured.value), case.in_units(measured.optimum)
        found = ratio(value, best) if isinstance(self.subject, Algorithm) else ratio(best, value)
        return Finding(case.instance, value, best, found, guarantee)

    def guarantee(self, case: Case) -> Number | None:
        return self.subject.guarantee(case) if isinstance(self.subject, Algorithm) else None

    def _value(self, algorithm: Algorithm, case: Case, clock: Clock) -> Number | str:
        """Or why there is none. A user's answer is always checked; a built-in one only in the end, by `certify`."""
        if self._is_built_in:
            try:
                answer = algorithm.run(case, clock, 0)  # the seed of `certify`, so that it confirms the finding
                if isinstance(answer, Schedule):
                    return _value_of_pieces(case, answer)
                return value_of(case.form, case.plan_of(answer) if isinstance(answer, Ordering) else answer)
            except GaveUp:
                raise
            except Exception:
                pass  # the ordinary run says what went wrong
        trial = run_here(algorithm, case, clock, 0)
        if trial.objective is None and not trial.failure:
            raise GaveUp(trial.skipped)
        return trial.failure or simplest(Fraction(trial.objective or 0, case.value_unit))

    def _optimum(self, case: Case, below: int, clock: Clock) -> int:
        """Or any value from `below` on, if the optimum is no less."""
        if self._may_load and is_ready(ORACLE):
            self._may_load = False
            with suppress(GaveUp):  # the general solver gives the same optima, only slower
                self._oracle = load(ORACLE).Oracle()
        if self._oracle and (found := self._oracle.optimum(case.form, below)) is not None:
            return found
        return optimum(Case(case.instance), clock) // case.value_unit


def _quotient(above: Number, below: Number) -> float:
    return float(above / below) if below else math.inf if above else 1.0


def _value_of_pieces(case: Case, schedule: Schedule) -> int:
    ends = list(case.shop.earliest_end) if case.is_shop else [0] * len(case.ids)
    for piece in schedule.pieces:
        job = case.index[piece.job]
        ends[job] = max(ends[job], piece.end // case.time_unit)
    return max(ends) if case.is_makespan else sum(weight * end for weight, end in zip(case.form.weight, ends))

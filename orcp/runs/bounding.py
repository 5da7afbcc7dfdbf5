"""`orcp.bound`: the value of each relaxation, beside the optimum."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from orcp.forms.case import Case
from orcp.problems import fields
from orcp.problems.clock import Clock, GaveUp
from orcp.problems.errors import InputError, SolverError
from orcp.problems.instances import Instance, require_instance
from orcp.problems.numbers import Number, to_json
from orcp.problems.results import Result
from orcp.relaxations.catalogue import RELAXATIONS, Relaxation
from orcp.solver.exact import infeasible, solve_case
from orcp.solver.options import TIME_LIMIT, Options
from orcp.solver.supervisor import supervise
from verify.guarantees import ratio


@dataclass(frozen=True)
class Bounds:
    result: Result  # of the exact solve
    values: Mapping[str, Number]
    skipped: Mapping[str, str]

    def gap(self, name: str) -> Number | None:
        """The best solution's value over the relaxation's: the integrality gap, if that solution is optimal."""
        assert self.result.objective is not None
        return ratio(self.result.objective, self.values[name])

    def to_json(self) -> dict[str, Any]:
        relaxations = [
            {"name": name, "value": to_json(value), "gap": to_json(self.gap(name))}
            for name, value in self.values.items()
        ]
        return (
            self.result.to_json() | {"relaxations": relaxations} | ({"skipped": self.skipped} if self.skipped else {})
        )


def named_relaxation(name: str) -> Relaxation:
    return RELAXATIONS[fields.choice(name, tuple(RELAXATIONS), "relaxation")]


def require_applicable(relaxation: Relaxation, case: Case) -> None:
    if not relaxation.applies(case):
        raise InputError(f"the relaxation {relaxation.name} does not fit this instance; it is for: {relaxation.scope}")


def bound(
    instance: Instance,
    relaxations: str | Iterable[str] | None = None,
    *,
    time_limit: float = TIME_LIMIT,
    workers: int | None = None,
    seed: int = 0,
) -> Bounds:
    """The value of each relaxation, beside the optimum.

    Parameters
    ----------
    instance : of any of the three problems.
    relaxations : their names; by default all that apply. They share half of the time limit.
    time_limit, workers, seed : as for `solve`.

    Returns
    -------
    The exact `values` by name, the reasons of those `skipped`, the `result` of `solve`, and `gap(name)`.

    >>> import orcp
    >>> bounds = orcp.bound(orcp.generate("lemma-4.12", 3), "linear-ordering")
    >>> bounds.values, bounds.result.objective, bounds.gap("linear-ordering")
    ({'linear-ordering': 3}, 6, 2)
    """
    options = Options(time_limit, workers, seed)
    clock = Clock(options.time_limit)
    require_instance(instance)
    asked = [named_relaxation(name) for name in ([relaxations] if isinstance(relaxations, str) else relaxations or ())]
    case = Case(instance)
    if verdict := infeasible(case, clock):
        return Bounds(verdict, {}, {})
    for relaxation in asked:
        require_applicable(relaxation, case)
    tried = asked or [relaxation for relaxation in RELAXATIONS.values() if relaxation.applies(case)]
    half = clock.share(0.5)
    found = {each.name: _value(each, case, half.turn(len(tried) - done), clock) for done, each in enumerate(tried)}
    values = {name: value for name, value in found.items() if not isinstance(value, str)}
    result = solve_case(case, options, clock)
    for name, value in values.items():
        if result.objective is not None and value > result.objective:
            raise SolverError(f"the relaxation {name} has the value {value}, above a solution of {result.objective}")
    return Bounds(result, values, {name: reason for name, reason in found.items() if isinstance(reason, str)})


def _value(relaxation: Relaxation, case: Case, share: Clock, whole: Clock) -> Number | str:
    """The value, or why there is none."""
    outcomes: list[Number | str] = ["it did not finish within its share of the time limit"]

    def work() -> None:
        try:
            outcomes.append(case.in_units(relaxation.value(case, share)))
        except GaveUp as reason:
            outcomes.append(str(reason))

    if supervise(work, share):
        whole.stop()
    return outcomes[-1]

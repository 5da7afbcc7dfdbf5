"""What a solve and a certification return."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from orcp.problems.numbers import Number, to_json
from orcp.problems.solutions import Solution

FORMAT = 1
Status = Literal["optimal", "feasible", "infeasible"]
Proof = Literal["certificate", "cpsat", "search", "theorem"]
Verdict = Literal["holds", "violated", "inconclusive", "no-guarantee"]


@dataclass(frozen=True)
class AlgorithmReport:
    """How one algorithm did on one instance. `failure` says why it gave no feasible answer."""

    name: str
    objective: Number | None
    guarantee: Number | None
    ratio_low: Number | None
    ratio_high: Number | None
    verdict: Verdict
    basis: Proof | None
    failure: str | None = None
    solution: Solution | None = field(default=None, repr=False, compare=False)  # the algorithm's own

    def to_json(self) -> dict[str, Any]:
        values = ("objective", "guarantee", "ratio_low", "ratio_high")
        return {
            "name": self.name,
            **{key: to_json(getattr(self, key)) for key in values},
            "verdict": self.verdict,
            "basis": self.basis,
            **({"failure": self.failure} if self.failure else {}),
        }


@dataclass(frozen=True)
class Result:
    """A checked solution and a lower bound, both exact and in the instance's own units.

    Parameters
    ----------
    status : "optimal" if the two meet; else "feasible", or "infeasible".
    objective, lower_bound, solution : None if the instance is infeasible.
    proof : who stands behind the bound: "certificate", "theorem", "search" or "cpsat".
    seconds : the time of the solve.
    certificate : the best bound that `check` can confirm. With a proof by an engine it may be below `lower_bound`.
    blocked : of an infeasible instance, the ids that can never start.
    interrupted : whether Ctrl-C ended the solve.
    notes : what else a user should know, a line each.
    scores : of a cover's order, "apfd" and perhaps "apfd_c".
    algorithms, skipped : from `certify`, a report on each algorithm that ran, and why each other one did not.

    >>> import orcp
    >>> result = orcp.solve(orcp.SchedulingInstance([orcp.Job("a", 3), orcp.Job("b", 1)]))
    >>> result.status, result.objective, result.lower_bound, result.proof
    ('optimal', 5, 5, 'certificate')
    """

    status: Status
    objective: Number | None
    lower_bound: Number | None
    proof: Proof
    seconds: float
    solution: Solution | None = field(repr=False)
    certificate: Mapping[str, Any] | None = field(default=None, repr=False)
    blocked: tuple[str, ...] = ()
    interrupted: bool = False
    notes: tuple[str, ...] = ()
    scores: Mapping[str, Number] = field(default_factory=dict)
    algorithms: tuple[AlgorithmReport, ...] | None = None
    skipped: Mapping[str, str] = field(default_factory=dict)

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints, without its `file`."""
        data: dict[str, Any] = {
            "format": FORMAT,
            "status": self.status,
            "objective": to_json(self.objective),
            "lower_bound": to_json(self.lower_bound),
            "proof": self.proof,
            "seconds": round(self.seconds, 3),
            "solution": self.solution and self.solution.to_json(),
        }
        data |= {name: to_json(value) for name, value in self.scores.items()}
        extras = {
            "certificate": self.certificate,
            "blocked": list(self.blocked),
            "interrupted": self.interrupted,
            "notes": list(self.notes),
            "skipped": dict(self.skipped),
        }
        data |= {key: value for key, value in extras.items() if value}
        if self.algorithms is not None:
            data["algorithms"] = [report.to_json() for report in self.algorithms]
        return data


@dataclass(frozen=True)
class Progress:
    """The state of a running solve."""

    seconds: float
    objective: Number
    lower_bound: Number

"""What a hunt returns, and confirming it by the ordinary means."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from heuristics.algorithm import Algorithm
from orcp.formats.native import as_json
from orcp.problems.instances import Instance
from orcp.problems.numbers import Number, to_json
from orcp.problems.results import FORMAT
from orcp.relaxations.catalogue import Relaxation
from orcp.runs.certifying import certify
from orcp.runs.solving import solve
from verify.guarantees import ratio

Subject = Algorithm | Relaxation


@dataclass(frozen=True)
class Finding:
    """`value` is the algorithm's or the relaxation's. `ratio` is None if it is unbounded, or on a failure."""

    instance: Instance
    value: Number | None
    optimum: Number | None
    ratio: Number | None
    guarantee: Number | None = None
    failure: str | None = None
    # The result of solving the instance, whose certificate proves `optimum`. None if that proof did not finish.
    proof: Mapping[str, Any] | None = field(default=None, repr=False, compare=False)
    # Where a violation was shrunk to a lower ratio: the finding before that.
    unshrunk: "Finding | None" = field(default=None, repr=False)
    candidates: int = field(default=0, compare=False)  # how many the hunt measured

    @property
    def score(self) -> Number | float:
        return math.inf if self.ratio is None else self.ratio

    @property
    def violated(self) -> bool:
        return self.failure is not None or (self.guarantee is not None and self.score > self.guarantee)

    @property
    def rank(self) -> tuple[bool, Number | float]:
        return self.violated, self.score

    def to_json(self) -> dict[str, Any]:
        numbers = {key: to_json(getattr(self, key)) for key in ("value", "optimum", "ratio", "guarantee")}
        verdict = {"violated": self.violated, "failure": self.failure, "candidates": self.candidates}
        extras = {"proof": self.proof, "unshrunk": self.unshrunk and self.unshrunk.to_json()}
        given = {key: value for key, value in extras.items() if value}
        return {"format": FORMAT, **numbers, **verdict, "instance": as_json(self.instance), **given}


def confirmed(finding: Finding, subject: Subject, seconds: float) -> Finding:
    """With the numbers of `certify` and a proof that `check` replays, in place of the hunt's own."""
    if finding.failure:
        return finding
    if isinstance(subject, Relaxation):
        result = solve(finding.instance, time_limit=seconds, prove=True)
        assert finding.value is not None and result.objective is not None
        checked = replace(finding, ratio=ratio(result.objective, finding.value))
    else:
        result = certify(finding.instance, subject, time_limit=seconds, prove=True)
        if not result.algorithms:
            return finding
        (report,) = result.algorithms
        checked = Finding(finding.instance, report.objective, None, report.ratio_low, report.guarantee, report.failure)
    return replace(checked, optimum=result.objective, proof=result.to_json()) if result.status == "optimal" else finding

"""Checking a solution, or everything that a result claims."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from orcp.problems import fields
from orcp.problems.clock import Clock, seconds
from orcp.problems.cover import CoverInstance
from orcp.problems.errors import InputError, quoted
from orcp.problems.instances import Instance, require_instance
from orcp.problems.limits import MEMORY
from orcp.problems.numbers import Number, signed, simplest, to_json, whole
from orcp.problems.results import FORMAT, Result
from orcp.problems.shop import ShopInstance
from orcp.problems.solutions import Ordering, Schedule, Solution, solution_from_json
from verify.budget import Budget, Unfinished
from verify.certificates import confirmed_bound
from verify.certificates.entries import Rejected
from verify.orderings import judge_ordering
from verify.schedules import judge_schedule
from verify.shops import judge_shop
from verify.tasks import never_starting

TIME_LIMIT = 600.0  # ten times a solve's, so that a slower machine confirms what a faster one proved
PROOF_REQUIRED = "a proof of the optimum is required"


@dataclass(frozen=True)
class Check:
    """The judge's findings. True in a condition when there is no violation, and nothing is left unconfirmed."""

    violations: tuple[str, ...]
    objective: Number | None  # recomputed; None if the solution is too broken to have one
    lower_bound: Number | None = None  # confirmed from a certificate
    unconfirmed: str | None = None  # why the certificate was neither confirmed nor rejected

    @property
    def ok(self) -> bool:
        return not self.violations and self.unconfirmed is None

    def __bool__(self) -> bool:
        return self.ok

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "ok": self.ok,
            "objective": to_json(self.objective),
            "lower_bound": to_json(self.lower_bound),
            "violations": list(self.violations),
            **({"unconfirmed": self.unconfirmed} if self.unconfirmed else {}),
        }


def check(
    instance: Instance,
    result: Result | Solution | Mapping[str, Any],
    *,
    time_limit: float = TIME_LIMIT,
    memory: int = MEMORY,
    progress: Callable[[int, int], object] | None = None,
    require_proof: bool = False,
) -> Check:
    """Judge a result or a bare solution from any source. It loads no solver.

    Parameters
    ----------
    instance : the one that was solved.
    result : a `Result`, `Schedule` or `Ordering`, or its JSON form.
    time_limit, memory : the seconds and megabytes that its certificate may take.
    progress : is called with the number and the size of each layer of a proof.
    require_proof : makes it a violation if no certificate proves the solution optimal.

    Returns
    -------
    `ok`, the `violations`, the recomputed `objective`, and the confirmed `lower_bound` or why it is `unconfirmed`.

    >>> import orcp
    >>> cover = orcp.CoverInstance(map(orcp.Element, "ab"), [orcp.CoverSet("s", ["a"])])
    >>> orcp.check(cover, {"order": ["a"]}).violations
    ("element 'b' is missing from the order",)
    """
    budget = Budget(Clock(seconds(time_limit)), whole(memory, "memory", 1) * 2**20, on_layer=progress)
    require_instance(instance)
    judged = _judge_claims(instance, result, budget)
    if not (require_proof and judged.ok) or (lack := _lack_of_proof(judged)) is None:
        return judged
    return replace(judged, violations=(f"{PROOF_REQUIRED}, but {lack}",))


def _lack_of_proof(judged: Check) -> str | None:
    if judged.objective is None:
        return "the instance is infeasible, and so has none"
    if judged.lower_bound is None:
        return "there is no certificate"
    if judged.lower_bound < judged.objective:
        return f"the certificate proves only {judged.lower_bound}, and the objective is {judged.objective}"
    return None


def _judge_claims(instance: Instance, result: Result | Solution | Mapping[str, Any], budget: Budget) -> Check:
    if isinstance(result, Schedule | Ordering):
        return _judge(instance, result)
    claim = vars(result) if isinstance(result, Result) else result
    if not isinstance(claim, Mapping):
        raise InputError(f"expected a result or a solution, not {quoted(result)}")
    if claim.get("format", FORMAT) != FORMAT:
        raise InputError(f"format {quoted(claim['format'])} is unknown; this release reads format {FORMAT}")
    status = fields.choice(claim.get("status", "feasible"), ("optimal", "feasible", "infeasible"), "status")
    if status == "infeasible":
        return Check(tuple(_infeasibility_faults(instance, claim)), None)
    solution = claim.get("solution", claim)
    judged = _judge(instance, solution if isinstance(solution, Schedule | Ordering) else solution_from_json(solution))
    faults = list(judged.violations)
    objective, lower_bound = (
        None if claim.get(key) is None else signed(claim[key], key) for key in ("objective", "lower_bound")
    )
    if objective is not None and objective != judged.objective:
        actual = "none" if judged.objective is None else judged.objective
        faults.append(f"the stated objective is {objective}, but the solution has {actual}")
    if lower_bound is not None and judged.ok and judged.objective is not None:
        if lower_bound > judged.objective:
            faults.append(f"the lower bound {lower_bound} exceeds the solution's value {judged.objective}")
        elif status == "optimal" and lower_bound != judged.objective:
            faults.append(f"the status is optimal, but the lower bound {lower_bound} is below the objective")
    elif lower_bound is None and status == "optimal":
        faults.append("the status is optimal, but there is no lower bound")
    try:
        confirmed = _certified(instance, claim, lower_bound, faults, budget)
    except (Unfinished, MemoryError) as reason:
        return Check(tuple(faults), judged.objective, unconfirmed=str(reason) or "the machine ran out of memory")
    if confirmed is not None and judged.ok and judged.objective is not None and confirmed > judged.objective:
        faults.append(
            f"the certificate proves the lower bound {confirmed}, but this feasible solution has {judged.objective}; "
            "that is a fault in orcp's checker, so trust neither, and please report it"
        )
        confirmed = None
    return Check(tuple(faults), judged.objective, confirmed)


def _judge(instance: Instance, solution: Solution) -> Check:
    if isinstance(instance, CoverInstance):
        if not isinstance(solution, Ordering):
            return Check(("a cover's solution is an order of its elements, not pieces",), None)
        value, faults = judge_ordering(instance, solution)
    elif not isinstance(solution, Schedule):
        return Check(("this instance's solution is a list of pieces, not an order",), None)
    elif any(not isinstance(time, Number) for piece in solution.pieces for time in (piece.start, piece.end)):
        return Check(("times must be exact: integers or fractions",), None)
    elif any(not isinstance(piece.machine, int | None) for piece in solution.pieces):
        return Check(("machines must be integers",), None)
    elif isinstance(instance, ShopInstance):
        value, faults = judge_shop(instance, solution)
    else:
        value, faults = judge_schedule(instance, solution)
    return Check(tuple(faults), None if value is None else simplest(value))


def _certified(
    instance: Instance, claim: Mapping[str, Any], lower_bound: Number | None, faults: list[str], budget: Budget
) -> Number | None:
    rests_on_certificate = claim.get("proof") == "certificate"
    if claim.get("certificate") is None:
        if rests_on_certificate:
            faults.append("the proof is said to be a certificate, but there is none")
        return None
    try:
        confirmed = confirmed_bound(instance, claim["certificate"], budget)
    except Rejected as reason:
        faults.append(f"the certificate is rejected: {reason}")
        return None
    if rests_on_certificate and lower_bound is not None and lower_bound > confirmed:
        faults.append(f"the stated lower bound is {lower_bound}, but the certificate proves only {confirmed}")
    return confirmed


def _infeasibility_faults(instance: Instance, claim: Mapping[str, Any]) -> list[str]:
    blocked = set(never_starting(instance))
    if not blocked:
        return ["the instance is said to be infeasible, but everything in it can start"]
    named = fields.identifiers(claim.get("blocked", ()), "blocked")
    faults = [f"{name!r} is said never to start, but it can" for name in named if name not in blocked]
    stated = [key for key in ("objective", "solution") if claim.get(key) is not None]
    return faults + [f"an infeasible instance has no {key}" for key in stated]

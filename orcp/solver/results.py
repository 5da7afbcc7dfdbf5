"""Putting a checked solution and its bounds together."""

from orcp.problems.apfd import scores
from orcp.problems.clock import Clock
from orcp.problems.cover import CoverInstance
from orcp.problems.errors import SolverError
from orcp.problems.instances import Instance
from orcp.problems.numbers import Number
from orcp.problems.results import Proof, Result, Status
from orcp.problems.solutions import Ordering, Solution
from orcp.solver.certificates import Certified
from verify.certificates import sealed


def assembled(
    instance: Instance,
    solution: Solution,
    objective: Number,
    proven: tuple[Number, Proof],
    certified: Certified,
    clock: Clock,
) -> Result:
    """`proven` is an engine's or a theorem's bound. The certificate is named as the proof wherever it is enough."""
    bound, proof = proven
    if certified.bound >= bound:
        bound, proof = certified.bound, "certificate"
    if bound > objective:
        raise SolverError(f"the {proof} bound {bound} exceeds a solution of value {objective}")
    certificate = sealed(instance, certified.content, certified.bound)
    found = scores(instance, solution) if isinstance(instance, CoverInstance) and isinstance(solution, Ordering) else {}
    status: Status = "optimal" if bound == objective else "feasible"
    return Result(status, objective, bound, proof, clock.elapsed, solution, certificate, scores=found)

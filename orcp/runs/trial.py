"""One run of one algorithm, with its answer checked and its failures kept."""

from dataclasses import dataclass

from heuristics.algorithm import Algorithm
from orcp.forms.case import Case
from orcp.problems.clock import Clock, GaveUp
from orcp.problems.errors import InputError, described
from orcp.problems.numbers import Number
from orcp.problems.solutions import Solution
from orcp.solver.supervisor import supervise
from verify import check


@dataclass(frozen=True)
class Trial:
    """Either a feasible solution and its value; or a `failure`; or the reason why it was `skipped`."""

    solution: Solution | None = None
    objective: Number | None = None
    failure: str | None = None
    skipped: str | None = None
    interrupted: bool = False


def require_runnable(algorithm: Algorithm, case: Case) -> None:
    if not algorithm.runs_on(case):
        scope = f"; it is for: {algorithm.scope}" if algorithm.scope else ""
        raise InputError(f"{algorithm.name} cannot run on this kind of instance{scope}")


def run_here(algorithm: Algorithm, case: Case, clock: Clock, seed: int) -> Trial:
    try:
        solution = algorithm.solution(case, clock, seed)
        judged = check(case.instance, solution)
    except GaveUp as reason:
        return Trial(skipped=str(reason))
    except InputError as error:
        return Trial(failure=str(error))
    except (Exception, SystemExit) as error:
        return Trial(failure=f"it raised {described(error)}")
    if not judged.ok:
        return Trial(failure=f"its answer is infeasible: {judged.violations[0]}")
    return Trial(solution, judged.objective)


def run_supervised(algorithm: Algorithm, case: Case, clock: Clock, seed: int) -> Trial:
    """Returns when the clock runs out, also if the algorithm does not."""
    trials = [Trial(skipped="it did not finish within its share of the time limit")]
    if supervise(lambda: trials.append(run_here(algorithm, case, clock, seed)), clock):
        return Trial(skipped="it was interrupted", interrupted=True)
    return trials[-1]

"""From a case to its checked result, within the time limit."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from orcp.forms.case import Case
from orcp.forms.cover import CoverForm
from orcp.problems.clock import Clock, GaveUp
from orcp.problems.numbers import Number
from orcp.problems.results import Progress, Result
from orcp.problems.solutions import Solution
from orcp.solver import certificates, proofs
from orcp.solver.options import Options
from orcp.solver.results import assembled
from orcp.solver.stages import run_stages
from orcp.solver.state import Solve
from orcp.solver.supervisor import supervise

Listener = Callable[[Progress], object]
_TINY = 9  # up to here the subset search is done before CP-SAT has started
_SECONDS_A_TERM, _SECONDS_A_MEMBERSHIP = 5e-6, 1.7e-6  # to write out and check a schedule, and a cover's order


def working_clock(case: Case, clock: Clock) -> Clock:
    """Ends early enough for the result to be written out and checked."""
    finishing = case.form.terms * (_SECONDS_A_MEMBERSHIP if isinstance(case.form, CoverForm) else _SECONDS_A_TERM)
    return Clock(clock.left - min((clock.elapsed + clock.left) / 25, 2.5) - finishing, clock)


def infeasible(case: Case, clock: Clock) -> Result | None:
    if blocked := case.blocked():
        return Result("infeasible", None, None, "theorem", clock.elapsed, None, blocked=tuple(blocked))
    return None


def solve_case(
    case: Case, options: Options, clock: Clock, progress: Listener | None = None, hints: Iterable[Solution] = ()
) -> Result:
    """The case must be feasible."""
    solve, working = Solve(case, options, hints), working_clock(case, clock)

    def tick() -> None:
        if progress:
            progress(Progress(clock.elapsed, *solve.bounds()))

    return solve.result(clock, supervise(lambda: run_stages(solve, working), working, tick))


def result_for(
    case: Case, solution: Solution, objective: Number, is_exact: bool, options: Options, clock: Clock
) -> Result:
    """One algorithm's checked solution, with a lower bound that takes little time unless a proof is asked for."""
    found: list[certificates.Certified] = []
    working = working_clock(case, clock)

    def work() -> None:
        found.extend(certificates.improving(case, lambda: case.plan_of(solution), False, working.share(0.5)))
        if options.prove and found and found[-1].bound < objective:
            plan, known = case.plan_of(solution), found[-1].bound
            found.extend(proofs.at_any_cost(case, plan, known, objective, options.memory_bytes, working))

    interrupted = supervise(work, working)
    certified = (
        max(found, key=lambda each: each.bound) if found else certificates.derived(case, certificates.trivial(case))
    )
    result = assembled(
        case.instance, solution, objective, (objective * (is_exact and not options.prove), "theorem"), certified, clock
    )
    return replace(result, interrupted=interrupted)


def optimum(case: Case, clock: Clock, hints: Iterable[Solution] = ()) -> Number:
    """Only the proven value, in this thread: for hunts, which solve thousands of tiny cases."""
    engine = "search" if case.form.size <= _TINY else "auto"
    solve = Solve(case, Options(workers=1, engine=engine, prove=False, theorems=False), hints)
    run_stages(solve, clock, needs_certificate=False)
    value, bound = solve.bounds()
    if solve.finished is None and value != bound:
        raise GaveUp("its optimum was not proven in time")
    return bound

"""`orcp.solve`."""

from heuristics.algorithm import Algorithm
from orcp.forms.case import Case
from orcp.problems.clock import Clock
from orcp.problems.errors import AlgorithmFailed, InputError
from orcp.problems.instances import Instance, require_instance
from orcp.problems.limits import MEMORY
from orcp.problems.numbers import Numeric
from orcp.problems.results import Result
from orcp.runs.own_algorithm import Choice, chosen
from orcp.runs.trial import require_runnable, run_supervised
from orcp.solver.exact import Listener, infeasible, result_for, solve_case
from orcp.solver.options import TIME_LIMIT, Options


def solve(
    instance: Instance,
    *,
    time_limit: float = TIME_LIMIT,
    workers: int | None = None,
    seed: int = 0,
    engine: str = "auto",
    algorithm: Choice | None = None,
    cross_check: bool = False,
    memory: int = MEMORY,
    prove: bool | None = None,
    progress: Listener | None = None,
    epsilon: Numeric | None = None,
) -> Result:
    """The best solution and the best bound within a time limit, checked by `verify`. Ctrl-C returns the best so far.

    Parameters
    ----------
    instance : of any of the three problems.
    time_limit : in seconds.
    workers : the cores to use; by default all. With 1, a `seed` always gives the same answer, unless time runs out or
        an engine is still being compiled.
    seed : of every random choice.
    engine : "auto", "cpsat" or "search".
    algorithm : a name or a function, as for `certify`, to run in place of the exact solve.
    cross_check : proves the optimum with both engines. A difference raises `SolverError`.
    memory : caps the search and a proof, in megabytes.
    prove : with True, the result is optimal only on a certificate that `check` confirms. By default one is made
        where it takes about a second; with False, never.
    progress : is called about ten times a second, with the current `seconds`, `objective` and `lower_bound`.
    epsilon : the accuracy of the algorithms that have one; by default 1/2.

    >>> import orcp
    >>> jobs = [orcp.Job("bus", 4), orcp.Job("taxi", 2), orcp.Job("talk", 1, after_any=["bus", "taxi"])]
    >>> result = orcp.solve(orcp.SchedulingInstance(jobs), time_limit=10)
    >>> result.status, result.objective, [piece.job for piece in result.solution.pieces]
    ('optimal', 12, ['taxi', 'talk', 'bus'])
    """
    options = Options(time_limit, workers, seed, engine, cross_check, memory, prove)
    clock = Clock(options.time_limit)
    require_instance(instance)
    algorithms = chosen(None if algorithm is None else [algorithm], epsilon=epsilon)
    case = Case(instance)
    if verdict := infeasible(case, clock):
        return verdict
    if algorithms:
        return _only(algorithms[0], case, options, clock)
    return solve_case(case, options, clock, progress)


def _only(algorithm: Algorithm, case: Case, options: Options, clock: Clock) -> Result:
    require_runnable(algorithm, case)
    trial = run_supervised(algorithm, case, clock.share(1), options.seed)
    if trial.interrupted:
        raise KeyboardInterrupt
    if trial.failure:
        raise AlgorithmFailed(f"{algorithm.name} failed: {trial.failure}")
    if trial.solution is None or trial.objective is None:
        raise InputError(f"{algorithm.name} gave no answer: {trial.skipped}")
    # Only a built-in algorithm has a source, and with it a theorem that can stand behind a bound.
    is_exact = bool(algorithm.source) and algorithm.guarantee(case) == 1
    return result_for(case, trial.solution, trial.objective, is_exact, options, clock)

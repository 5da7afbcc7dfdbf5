"""`orcp.certify`: run the algorithms, solve exactly, and judge each against its guarantee."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from heuristics.algorithm import Algorithm
from heuristics.catalogue import ALGORITHMS
from orcp.forms.case import Case
from orcp.problems.clock import Clock
from orcp.problems.instances import Instance, require_instance
from orcp.problems.limits import MEMORY
from orcp.problems.numbers import Numeric, signed
from orcp.problems.results import AlgorithmReport, Result
from orcp.runs.own_algorithm import Choice, chosen
from orcp.runs.trial import Trial, require_runnable, run_supervised
from orcp.solver.exact import Listener, infeasible, solve_case
from orcp.solver.options import TIME_LIMIT, Options
from verify.guarantees import Evidence, failed, judge


def certify(
    instance: Instance,
    algorithms: Choice | Iterable[Choice] | None = None,
    *,
    guarantee: Numeric | None = None,
    time_limit: float = TIME_LIMIT,
    workers: int | None = None,
    seed: int = 0,
    engine: str = "auto",
    cross_check: bool = False,
    memory: int = MEMORY,
    prove: bool | None = None,
    progress: Listener | None = None,
    epsilon: Numeric | None = None,
) -> Result:
    """The result of `solve`, with a report on each algorithm's ratio and guarantee.

    Parameters
    ----------
    instance : of any of the three problems.
    algorithms : one or several; by default all that apply. Each is a name, or a function from an instance to an order
        of ids or a solution. They share half of the time limit.
    guarantee : the ratio that you claim for your functions; if there are none, for the named algorithms.
    time_limit, workers, seed, engine, cross_check, memory, prove, progress, epsilon : as for `solve`.

    >>> import orcp
    >>> (report,) = orcp.certify(orcp.generate("tight-list", 3), "list-scheduling").algorithms
    >>> report.ratio_high, report.guarantee, report.verdict
    (Fraction(5, 3), Fraction(5, 3), 'holds')
    """
    options = Options(time_limit, workers, seed, engine, cross_check, memory, prove, theorems=False)
    clock = Clock(options.time_limit)
    require_instance(instance)
    asked = chosen(algorithms, guarantee, epsilon)
    case = Case(instance)
    if verdict := infeasible(case, clock):
        return replace(verdict, algorithms=())
    for algorithm in asked:
        require_runnable(algorithm, case)
    tried = asked or chosen([each for each in ALGORITHMS.values() if each.applies(case)], epsilon=epsilon)
    trials = _trials(tried, case, clock.share(0.5), options.seed)
    if interrupted := any(trial.interrupted for trial in trials.values()):
        clock.stop()
    hints = [trial.solution for trial in trials.values() if trial.solution]
    result = solve_case(case, options, clock, progress, hints)
    return replace(
        result,
        algorithms=_reports(tried, trials, case, result),
        skipped={name: trial.skipped for name, trial in trials.items() if trial.skipped},
        interrupted=result.interrupted or interrupted,
    )


def _trials(algorithms: Sequence[Algorithm], case: Case, clock: Clock, seed: int) -> dict[str, Trial]:
    trials = {}
    for done, algorithm in enumerate(algorithms):
        trials[algorithm.name] = trial = run_supervised(algorithm, case, clock.turn(len(algorithms) - done), seed)
        if trial.interrupted:
            clock.stop()
    return trials


def _reports(
    algorithms: Sequence[Algorithm], trials: Mapping[str, Trial], case: Case, result: Result
) -> tuple[AlgorithmReport, ...]:
    assert result.objective is not None and result.lower_bound is not None and result.certificate
    best = min([result.objective, *(trial.objective for trial in trials.values() if trial.objective is not None)])
    evidence = Evidence(best, result.lower_bound, result.proof, signed(result.certificate["bound"], "the bound"))
    reports = []
    for algorithm in algorithms:
        trial = trials[algorithm.name]
        if trial.objective is not None:
            report = judge(algorithm.name, trial.objective, algorithm.guarantee(case), evidence)
            reports.append(replace(report, solution=trial.solution))
        elif trial.failure:
            reports.append(failed(algorithm.name, algorithm.guarantee(case), trial.failure))
    return tuple(reports)

"""Running a formulation on CP-SAT, under our own deadline and with our own incumbent."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from ortools.sat.python import cp_model

from orcp.forms.incumbent import Incumbent
from orcp.models.formulation import Formulation
from orcp.models.shop_intervals import ShopIntervals
from orcp.models.timing import Timing
from orcp.problems.clock import Clock
from orcp.problems.errors import SolverError

# On intervals, CP-SAT's cuts lift the bound above the optimum once the numbers are large: seen from about 2^30.
_LARGEST_FOR_CUTS = 2**24
# Its presolve loses optimal solutions on numbers whose products pass 64 bits: seen from about 2^33.
_LARGEST_FOR_PRESOLVE = 2**31


class _Listener(cp_model.CpSolverSolutionCallback):
    """Passes solutions and bounds on. An exception must not unwind through CP-SAT, so it is kept for later."""

    def __init__(self, formulation: Formulation[Any], incumbent: Incumbent) -> None:
        super().__init__()
        self.formulation, self.incumbent = formulation, incumbent
        self.error: Exception | None = None

    def on_solution_callback(self) -> None:
        self._guarded(lambda: self.incumbent.offer(self.formulation.read(list(self.response_proto.solution))))

    def on_bound(self, bound: float) -> None:
        if math.isfinite(bound):
            self._guarded(lambda: self.incumbent.prove(math.ceil(bound - 0.25), "cpsat"))

    def _guarded(self, action: Callable[[], None]) -> None:
        try:
            action()
        except Exception as error:
            self.error = self.error or error


def configured_solver(workers: int, seed: int, seconds: float) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = workers
    parameters.random_seed = seed % 2**31
    parameters.max_time_in_seconds = seconds
    parameters.catch_sigint_signal = False  # CP-SAT's handler would outlive the solve
    # This presolve step proves false bounds on large coefficients (google/or-tools 5293).
    parameters.presolve_inclusion_work_limit = 0
    # The proofs come from the LP, which CP-SAT by default leaves out or fills in lazily.
    parameters.linearization_level = 2
    parameters.add_lp_constraints_lazily = False
    parameters.root_lp_iterations = 1_000_000
    if workers > 1:
        parameters.extra_subsolvers.append("max_lp")
    return solver


def restrain(solver: cp_model.CpSolver, formulation: Formulation[Any], ceiling: int) -> None:
    """Turn off what proves false bounds on numbers as large as `ceiling`."""
    if ceiling > _LARGEST_FOR_CUTS and isinstance(formulation, Timing | ShopIntervals):
        solver.parameters.cut_level = 0
    if ceiling > _LARGEST_FOR_PRESOLVE:
        _skip_presolve(solver)


def _skip_presolve(solver: cp_model.CpSolver) -> None:
    solver.parameters.cp_model_presolve = False
    # Its local search, which runs with several workers, can crash the process on a model that was not presolved.
    solver.parameters.use_feasibility_jump = False
    solver.parameters.num_violation_ls = 0


def run_cpsat(
    formulation: Formulation[Any],
    incumbent: Incumbent,
    clock: Clock,
    workers: int = 1,
    seed: int = 0,
    hints: bool = True,
    work: float = math.inf,
) -> None:
    """Work on `incumbent` until it is closed or the clock runs out. `work` limits the deterministic time of a run."""
    while not incumbent.closed:
        model = formulation.build(incumbent.plan, clock)
        if not hints or formulation.is_settled_by_its_lp:
            model.proto.clear_solution_hint()
        solver = configured_solver(workers, seed, clock.left)
        solver.parameters.max_deterministic_time = work
        restrain(solver, formulation, formulation.form.ceiling)
        if formulation.is_settled_by_its_lp:
            _skip_presolve(solver)
        solution = _solve(model, solver, _Listener(formulation, incumbent), clock)
        if solution is None or incumbent.closed:
            return
        if not formulation.tighten(solution):
            raise SolverError(f"the {formulation.name} model's optimum is not the value of its solution")


def _solve(
    model: cp_model.CpModel, solver: cp_model.CpSolver, listener: _Listener, clock: Clock
) -> Sequence[int] | None:
    """The model's optimal solution, unless the search was stopped first."""
    solver.best_bound_callback = listener.on_bound
    with clock.watching(solver.stop_search, lambda: listener.incumbent.closed or listener.error):
        status = solver.solve(model, listener)
    if status in (cp_model.MODEL_INVALID, cp_model.INFEASIBLE):
        raise SolverError(f"CP-SAT calls the {listener.formulation.name} model {solver.status_name(status)}")
    solution = None
    if status == cp_model.OPTIMAL:
        solution = list(solver.response_proto.solution)
        listener.incumbent.offer(listener.formulation.read(solution))
        listener.on_bound(solver.objective_value)
    if listener.error:
        raise listener.error
    return solution

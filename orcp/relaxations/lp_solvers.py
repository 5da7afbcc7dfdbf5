"""The two floating-point LP solvers. Each is slow to import, so it loads on first use."""

import math
from collections.abc import Sequence

from orcp.problems.clock import Clock, GaveUp

Rows = Sequence[tuple[dict[int, int], int]]  # the coefficient of each variable, and the least sum
Ranges = Sequence[tuple[int, int]]
Optimum = tuple[Sequence[float], Sequence[float]]  # the variables' values, and the rows' multipliers
_FROM_THE_LAST_BASIS = "use_preprocessing:false use_dual_simplex:true"
_AFRESH = (
    "use_preprocessing:true use_dual_simplex:false",
    "use_preprocessing:true solution_feasibility_tolerance:1e-4",
)


class Simplex:
    """GLOP, which keeps its basis when rows are added."""

    def __init__(self, costs: Sequence[int], ranges: Ranges, expects_rows: bool) -> None:
        from ortools.linear_solver import pywraplp

        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._settings = (_FROM_THE_LAST_BASIS, *_AFRESH) if expects_rows else _AFRESH
        self._variables = [self._solver.NumVar(float(low), float(high), "") for low, high in ranges]
        self._constraints: list[pywraplp.Constraint] = []
        objective = self._solver.Objective()
        for variable, cost in zip(self._variables, costs):
            objective.SetCoefficient(variable, float(cost))
        objective.SetMinimization()

    def solve(self, rows: Rows, clock: Clock) -> Optimum:
        """`rows` begins with those of the last call. Where a setting runs into rounding trouble, the next is tried."""
        solver = self._solver
        for row, least in rows[len(self._constraints) :]:
            clock.check()
            self._constraints.append(constraint := solver.Constraint(float(least), math.inf))
            for variable, coefficient in row.items():
                constraint.SetCoefficient(self._variables[variable], float(coefficient))
        for setting in self._settings:
            if clock.left < 0.01:
                break
            solver.SetSolverSpecificParametersAsString(setting)
            solver.SetTimeLimit(math.ceil(1000 * min(clock.left, 1e6)))
            with clock.watching(solver.InterruptSolve):
                if solver.Solve() == solver.OPTIMAL:
                    return [v.solution_value() for v in self._variables], [c.dual_value() for c in self._constraints]
        raise _unsolved(clock)


def by_interior_point(costs: Sequence[int], ranges: Ranges, rows: Rows, clock: Clock) -> Optimum:
    """HiGHS. On large programs indexed by time it is many times faster than the simplex method."""
    from scipy.optimize import linprog
    from scipy.sparse import csr_array

    starts, columns, entries = [0], list[int](), list[int]()
    for row, _ in rows:
        columns += row
        entries += row.values()
        starts.append(len(columns))
    matrix = -csr_array((entries, columns, starts), shape=(len(rows), len(costs)), dtype=float)
    most = [-float(least) for _, least in rows]
    for method in ("highs-ipm", "highs-ds"):
        if clock.left < 0.01:
            break
        found = linprog(costs, matrix, most, bounds=ranges, method=method, options={"time_limit": min(clock.left, 1e6)})
        if found.status == 0:
            return found.x.tolist(), (-found.ineqlin.marginals).tolist()
    raise _unsolved(clock)


def _unsolved(clock: Clock) -> GaveUp:
    cause = "within the time limit" if clock.left < 0.1 else "accurately in floating point"
    return GaveUp(f"its LP could not be solved {cause}")

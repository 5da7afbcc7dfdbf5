"""Linear programs with integer data on GLOP, with a value that rounding cannot push too high."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from ortools.linear_solver import pywraplp

from orcp.problems.clock import Clock, GaveUp
from orcp.problems.numbers import Number, simplest

Terms = Iterable[tuple[int, int]]  # coefficient, variable
Row = tuple[Terms, int]  # the terms add up to at least the integer
ZERO, ONE = 0, 1  # two fixed variables, so that constants need no special case
TOLERANCE = 1e-9
_LARGEST_VALUE = 10**13
_MOST_TERMS = 1_000_000
_TERMS_PER_SECOND = 10_000  # more than GLOP manages on these programs
_DUAL_GRID = 2**80
_FROM_THE_LAST_BASIS = "use_preprocessing:false use_dual_simplex:true"
_AFRESH = (
    "use_preprocessing:true use_dual_simplex:false",
    "use_preprocessing:true solution_feasibility_tolerance:1e-4",
)


def check_size(terms: int, clock: Clock) -> None:
    if terms > min(_MOST_TERMS, _TERMS_PER_SECOND * max(1.0, clock.left)):
        raise GaveUp(f"its LP has about {terms:,} terms, too many for the time limit")


class LinearProgram:
    """A minimisation over bounded variables. `ceiling` bounds its objective."""

    def __init__(self, ceiling: int, clock: Clock) -> None:
        if ceiling > _LARGEST_VALUE:
            raise GaveUp("the numbers are too large for an LP in floating point")
        self._clock = clock
        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._variables: list[pywraplp.Variable] = []
        self._ranges: list[tuple[int, int]] = []
        self._costs: dict[int, int] = defaultdict(int)
        self._rows: list[tuple[dict[int, int], int, pywraplp.Constraint]] = []
        self.values: Sequence[float] = ()
        self.variable(0, 0)
        self.variable(1, 1)

    def variable(self, low: int = 0, high: int = 1) -> int:
        self._variables.append(self._solver.NumVar(float(low), float(high), ""))
        self._ranges.append((low, high))
        return len(self._ranges) - 1

    def pay(self, terms: Terms) -> None:
        for coefficient, variable in terms:
            self._costs[variable] += coefficient

    def at_least(self, terms: Terms, least: int = 0) -> None:
        self._clock.check()
        row: dict[int, int] = defaultdict(int)
        for coefficient, variable in terms:
            row[variable] += coefficient
        constraint = self._solver.Constraint(float(least), math.inf)
        for variable, coefficient in row.items():
            constraint.SetCoefficient(self._variables[variable], float(coefficient))
        self._rows.append((row, least, constraint))

    def solve(self, separate: Callable[[Sequence[float]], Iterable[Row]] | None = None) -> "LinearProgram":
        """Solve; and again, for as long as `separate` finds rows that the solution violates."""
        for variable, cost in self._costs.items():
            self._solver.Objective().SetCoefficient(self._variables[variable], float(cost))
        self._solver.Objective().SetMinimization()
        known: set[tuple[tuple[tuple[int, int], ...], int]] = set()
        while True:
            self._solve_once((_FROM_THE_LAST_BASIS, *_AFRESH) if separate else _AFRESH)
            found = {(tuple(terms), least) for terms, least in separate(self.values)} if separate else set()
            if found <= known:
                return self
            for row in sorted(found - known):
                self.at_least(*row)
            known |= found

    def _solve_once(self, settings: Sequence[str]) -> None:
        """Where one setting runs into rounding trouble, the next is tried."""
        for setting in settings:
            if self._clock.left < 0.01:
                raise GaveUp("its LP could not be solved within the time limit")
            self._solver.SetSolverSpecificParametersAsString(setting)
            self._solver.SetTimeLimit(math.ceil(1000 * min(self._clock.left, 1e6)))
            with self._clock.watching(self._solver.InterruptSolve):
                if self._solver.Solve() == pywraplp.Solver.OPTIMAL:
                    self.values = [variable.solution_value() for variable in self._variables]
                    return
        cause = "within the time limit" if self._clock.left < 0.1 else "accurately in floating point"
        raise GaveUp(f"its LP could not be solved {cause}")

    def value(self) -> Number:
        """The optimum, from the duals in exact arithmetic. It never exceeds the least integer above the LP."""
        reduced = [self._costs[variable] * _DUAL_GRID for variable in range(len(self._ranges))]
        total = 0
        for row, least, constraint in self._rows:
            if (multiplier := int(constraint.dual_value() * _DUAL_GRID)) > 0:
                total += multiplier * least
                for variable, coefficient in row.items():
                    reduced[variable] -= multiplier * coefficient
        total += sum(min(cost * low, cost * high) for cost, (low, high) in zip(reduced, self._ranges))
        safe = Fraction(max(0, total), _DUAL_GRID)
        neat = safe.limit_denominator(1000)
        return simplest(neat if abs(neat - safe) < 1e-7 else Fraction(math.floor(safe * 10**6), 10**6))

"""Linear programs with integer data, with a value that rounding cannot push too high."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from orcp.problems.clock import Clock, GaveUp
from orcp.problems.numbers import Number, simplest
from orcp.relaxations.lp_solvers import Simplex, by_interior_point

Terms = Iterable[tuple[int, int]]  # coefficient, variable
Row = tuple[Terms, int]  # the terms add up to at least the integer
ZERO, ONE = 0, 1  # two fixed variables, so that constants need no special case
TOLERANCE = 1e-9
_LARGEST_VALUE = 10**13
_MOST_TERMS = 2_000_000  # each takes a few hundred bytes
_TERMS_PER_SECOND = 10_000  # more than the solvers manage on these programs
_DUAL_GRID = 2**80
_FEWEST_VARIABLES_FOR_INTERIOR_POINTS = 2_500
_LAZY_WORK = 100_000  # terms, summed over the rounds, after which a lazy program waits to be asked for more rows
Separation = Callable[[Sequence[float]], Iterable[Row]]


def check_size(terms: int, clock: Clock) -> None:
    if terms > _MOST_TERMS:
        raise GaveUp(f"its LP has more than {_MOST_TERMS:,} terms, too many to build whatever the time limit")
    if terms > _TERMS_PER_SECOND * max(1.0, clock.left):
        raise GaveUp(f"its LP has at least {terms:,} terms, too many for the time limit")


class LinearProgram:
    """A minimisation over bounded variables. `ceiling` bounds its objective."""

    _is_indexed_by_time = False

    def __init__(self, ceiling: int, clock: Clock) -> None:
        if ceiling > _LARGEST_VALUE:
            raise GaveUp("the numbers are too large for an LP in floating point")
        self.clock = clock
        self._simplex: Simplex | None = None
        self._separate: Separation | None = None
        self._ranges: list[tuple[int, int]] = []
        self._costs: dict[int, int] = defaultdict(int)
        self._rows: list[tuple[dict[int, int], int]] = []
        self._separated: set[tuple[tuple[tuple[int, int], ...], int]] = set()
        self._missing: list[Row] = []
        self._terms = 0
        self._duals: Sequence[float] = ()
        self.values: Sequence[float] = ()
        self.variable(0, 0)
        self.variable(1, 1)

    def variable(self, low: int = 0, high: int = 1) -> int:
        self._ranges.append((low, high))
        return len(self._ranges) - 1

    def pay(self, terms: Terms) -> None:
        for coefficient, variable in terms:
            self._costs[variable] += coefficient

    def at_least(self, terms: Terms, least: int = 0) -> None:
        self.clock.check()
        row: dict[int, int] = defaultdict(int)
        for coefficient, variable in terms:
            row[variable] += coefficient
        self._rows.append((row, least))
        self._terms += len(row)

    def solve(self, separate: Separation | None = None, lazily: bool = False) -> "LinearProgram":
        """Solve; and again, for as long as `separate` finds rows that the solution violates.

        `lazily`, a large program stops early. Its value is then still a lower bound, and `tighten` goes on.
        """
        self._separate = separate
        self._solve_once()
        work = self._terms
        while not (lazily and work > _LAZY_WORK) and self.tighten():
            work += self._terms
        return self

    @property
    def is_final(self) -> bool:
        return not self._missing

    def tighten(self) -> bool:
        """Add the rows that the solution violates and solve again. False if there are none."""
        if self.is_final:
            return False
        for row in self._missing:
            self.at_least(*row)
        self._solve_once()
        return True

    def _solve_once(self) -> None:
        costs = [self._costs[variable] for variable in range(len(self._ranges))]
        if len(costs) >= _FEWEST_VARIABLES_FOR_INTERIOR_POINTS and self._is_indexed_by_time:
            self.values, self._duals = by_interior_point(costs, self._ranges, self._rows, self.clock)
        else:
            self._simplex = self._simplex or Simplex(costs, self._ranges, expects_rows=bool(self._separate))
            self.values, self._duals = self._simplex.solve(self._rows, self.clock)
        found = {(tuple(terms), least) for terms, least in self._separate(self.values)} if self._separate else set()
        self._missing = [*sorted(found - self._separated)]
        self._separated |= found

    def value(self) -> Number:
        """The optimum, from the duals in exact arithmetic. It never exceeds the least integer above the LP."""
        reduced = [self._costs[variable] * _DUAL_GRID for variable in range(len(self._ranges))]
        total = 0
        for (row, least), dual in zip(self._rows, self._duals):
            if (multiplier := int(dual * _DUAL_GRID)) > 0:
                total += multiplier * least
                for variable, coefficient in row.items():
                    reduced[variable] -= multiplier * coefficient
        total += sum(min(cost * low, cost * high) for cost, (low, high) in zip(reduced, self._ranges))
        safe = Fraction(max(0, total), _DUAL_GRID)
        neat = safe.limit_denominator(1000)
        return simplest(neat if abs(neat - safe) < 1e-7 else Fraction(math.floor(safe * 10**6), 10**6))

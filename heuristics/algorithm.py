"""What an algorithm is: one function, and the conditions under which a theorem vouches for it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from orcp.forms.case import Case
from orcp.problems.clock import Clock
from orcp.problems.numbers import Number
from orcp.problems.solutions import Ordering, Schedule, Solution

Answer = Sequence[int] | Solution  # a plan for the case's form, or a finished solution


@dataclass(frozen=True)
class Algorithm:
    name: str
    run: Callable[[Case, Clock, int], Answer]  # the integer is a seed
    runs_on: Callable[[Case], bool]  # whether it gives a feasible answer at all
    guarantee: Callable[[Case], Number | None]  # asked only where it runs
    scope: str = ""
    promise: str = ""
    source: str = ""
    # Where `certify` runs it unasked although no theorem applies.
    also_tried_on: Callable[[Case], bool] = lambda case: False
    # Where `certify` leaves it out unasked, because another algorithm does the same.
    redundant_on: Callable[[Case], bool] = lambda case: False
    # Whether equal sets may be merged, adding their weights, without changing its order. A hunt is then faster.
    ignores_copies: bool = False
    # Whether it orders a set cover greedily by density. A hunt can then find its worst weights with an LP.
    takes_densest_element: bool = False

    def applies(self, case: Case) -> bool:
        if not self.runs_on(case) or self.redundant_on(case):
            return False
        return self.guarantee(case) is not None or self.also_tried_on(case)

    def solution(self, case: Case, clock: Clock, seed: int) -> Solution:
        answer = self.run(case, clock, seed)
        return answer if isinstance(answer, Schedule | Ordering) else case.solution(answer)

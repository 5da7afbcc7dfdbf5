"""Covers with equal costs, in position variables."""

from collections.abc import Sequence
from itertools import combinations
from math import comb

from orcp.forms.cover import CoverForm
from orcp.forms.network import ascending, ranks
from orcp.models.formulation import Flag, Formulation, Term, Values, holds, negated, total
from orcp.problems.clock import Clock

_MOST_KNAPSACK_ROWS = 20  # for each set and position


class Position(Formulation[CoverForm]):
    """`placed[t][e]` says that e is among the first t + 1; a set pays for each step that it stays uncovered.

    The model ends soon after the hint has covered everything. That only leaves costs out, so it is a
    relaxation, and it grows if a solution makes use of it.
    """

    name = "position"
    horizon = 0

    def accepts(self) -> bool:
        return self.form.has_equal_costs

    def size(self) -> int:
        return min(self.form.size, len(self.form.members)) * (3 * self.form.size + self.form.memberships)

    def _steps(self, plan: Sequence[int]) -> int:
        return max(self.form.covering_positions(plan), default=0) + 1

    def write(self, plan: Sequence[int], clock: Clock) -> Term:
        cover = self.form
        self.horizon = min(cover.size, max(self.horizon, self._steps(plan) + 1))
        rank, covered_at = ranks(plan, cover.size), cover.covering_positions(plan)
        self.placed: list[list[Flag]] = []
        payments: list[tuple[int, Term]] = [(sum(cover.weight), 1)]
        for step in range(self.horizon):
            clock.check()
            placed = [self.flag(position <= step) for position in rank]
            self.model.add(total((1, flag) for flag in placed) == step + 1)
            for element, flag in enumerate(placed):
                if self.placed:
                    self.some((negated(self.placed[-1][element]), flag))
                for earlier in cover.after_all[element]:
                    self.some((negated(flag), bool(self.placed) and self.placed[-1][earlier]))
            for members, need, weight, position in zip(cover.members, cover.need, cover.weight, covered_at):
                covered = need <= step + 1 and self.flag(position <= step)
                self._knapsack_rows(covered, [placed[element] for element in members], need)
                payments.append((weight, negated(covered)))
            self.placed.append(placed)
        return total((factor * cover.cost[0], term) for factor, term in payments)

    def _knapsack_rows(self, covered: Flag, members: list[Flag], need: int) -> None:
        """Whichever need - 1 members are left out, one of the rest is placed."""
        self.only_if_enough(covered, members, need)
        if need > 1 and comb(len(members), need - 1) <= _MOST_KNAPSACK_ROWS:
            for rest in combinations(members, len(members) - need + 1):
                self.only_if_enough(covered, rest, 1)

    def read(self, values: Values) -> list[int]:
        steps_in = [sum(holds(flag, values) for flag in flags) for flags in zip(*self.placed)]
        return self.form.completed(ascending([-count for count in steps_in]))

    def tighten(self, values: Values) -> bool:
        if self._steps(self.read(values)) <= self.horizon:
            return False
        self.horizon += 2
        return True

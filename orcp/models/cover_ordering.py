"""Covers with unequal costs, in linear ordering variables on the elements."""

from collections.abc import Sequence

from orcp.forms.cover import CoverForm
from orcp.models.formulation import Formulation, Term, Values, negated, total
from orcp.models.linear_order import LinearOrder
from orcp.problems.clock import Clock


class CoverOrdering(Formulation[CoverForm]):
    """A set pays for an element unless enough of its other members come before that element."""

    name = "cover-ordering"

    def accepts(self) -> bool:
        return True

    def size(self) -> int:
        return self.form.size**3 + 2 * self.form.size * self.form.memberships

    def write(self, plan: Sequence[int], clock: Clock) -> Term:
        cover = self.form
        arcs = [(earlier, element) for element in plan for earlier in cover.after_all[element]]
        self.order = LinearOrder(self, plan, arcs, clock)
        self.order.forbid_cycles()
        payments = []
        covered_at = cover.covering_positions(plan)
        for members, need, weight, last_paid in zip(cover.members, cover.need, cover.weight, covered_at):
            clock.check()
            for position, element in enumerate(plan):
                pays = self.flag(position <= last_paid)
                self.only_if_enough(negated(pays), [self.order.before[e][element] for e in members], need)
                payments.append((weight * cover.cost[element], pays))
        return total(payments)

    def read(self, values: Values) -> list[int]:
        return self.order.order(values)

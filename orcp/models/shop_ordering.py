"""Shops in which one order serves all machines, in linear ordering variables."""

from collections.abc import Sequence

from ortools.sat.python import cp_model

from orcp.forms.shop import ShopForm
from orcp.models.formulation import Formulation, Term, Values, total
from orcp.models.linear_order import LinearOrder
from orcp.problems.clock import Clock


class ShopOrdering(Formulation[ShopForm]):
    """A job ends no sooner than a date plus the work released since then, its own and that of earlier jobs.

    Preemptive list scheduling meets these rows, so they are exact and not only a bound.
    """

    name = "shop-ordering"

    def accepts(self) -> bool:
        return not self.form.is_nonpreemptive

    def size(self) -> int:
        return self.form.size**2 * (self.form.size + len(self.form.virtual_machines))

    def write(self, plan: Sequence[int], clock: Clock) -> Term:
        shop = self.form
        order = shop.completion_order(plan)
        self.order = LinearOrder(self, order, shop.precedes, clock)
        self.order.forbid_cycles()
        hints = dict(zip(order, sorted(shop.ends(plan))))
        self.end: list[cp_model.IntVar] = [
            self.integer(first, shop.horizon, hints[job]) for job, first in enumerate(shop.earliest_end)
        ]
        for machine, date in shop.virtual_machines:
            clock.check()
            carried = [job for job in range(shop.size) if shop.release[job][machine] >= date]
            for job in carried:
                work = total((shop.duration[k][machine], k == job or self.order.before[k][job]) for k in carried)
                self.model.add(self.end[job] >= date + work)
        return total(zip(shop.weight, self.end))

    def read(self, values: Values) -> list[int]:
        return self.order.order(values)

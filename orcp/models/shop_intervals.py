"""Shops with release dates and no preemption: intervals, on top of the preemptive model's bounds."""

from collections import defaultdict
from collections.abc import Sequence

from orcp.forms.network import ascending
from orcp.models.formulation import Term, Values
from orcp.models.shop_ordering import ShopOrdering
from orcp.problems.clock import Clock


class ShopIntervals(ShopOrdering):
    name = "shop-intervals"

    def accepts(self) -> bool:
        return self.form.is_nonpreemptive

    def write(self, plan: Sequence[int], clock: Clock) -> Term:
        shop = self.form
        objective = super().write(plan, clock)
        for job, flags in enumerate(self.order.before):
            for other, flag in enumerate(flags):
                if other != job:
                    self.model.add(self.end[job] <= self.end[other]).only_enforce_if(flag)
        self.start = {}
        on_machine = defaultdict(list)
        for job, machine, hint, _ in shop.stretches(plan):
            length = shop.duration[job][machine]
            start = self.integer(shop.release[job][machine], shop.horizon - length, hint)
            self.model.add(start + length <= self.end[job])
            on_machine[machine].append(self.model.new_fixed_size_interval_var(start, length, ""))
            self.start[job * shop.machines + machine] = start.index
        for intervals in on_machine.values():
            self.model.add_no_overlap(intervals)
        return objective

    def read(self, values: Values) -> list[int]:
        operations = range(self.form.size * self.form.machines)
        return ascending([values[self.start[op]] if op in self.start else 0 for op in operations])

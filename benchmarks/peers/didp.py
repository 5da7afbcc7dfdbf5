"""didppy's CABS on subset models. The dual bounds are Smith's rule, or covering at the best possible rate."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import didppy as dp

from orcp.forms.cover import CoverForm
from orcp.forms.density import smith_order
from orcp.forms.incumbent import Form
from orcp.forms.network import Network
from orcp.forms.shop import ShopForm


def accepts(form: Form) -> bool:
    if isinstance(form, Network):
        return form.is_one_machine_sum
    return isinstance(form, CoverForm) or not form.is_nonpreemptive


def solve(form: Form, seconds: float, cores: int) -> int | None:
    subsets = _Subsets(form.size)
    if isinstance(form, CoverForm):
        subsets.cover(form)
    elif isinstance(form, ShopForm):
        subsets.shop(form)
    else:
        subsets.jobs(form)
    solution = dp.CABS(subsets.model, time_limit=seconds, threads=cores, quiet=True).search()
    return int(solution.cost) if solution.is_optimal else None


class _Subsets:
    def __init__(self, size: int) -> None:
        self.model = dp.Model()
        self.item = self.model.add_object_type(number=size)
        self.left = self.model.add_set_var(object_type=self.item, target=list(range(size)))

    def _among(self, items: Sequence[int]) -> Any:
        return self.left.intersection(self.model.create_set_const(object_type=self.item, value=list(items)))

    def _step(self, item: int, price: Any, conditions: Sequence[Any], effects: Sequence[Any] = ()) -> None:
        transition = dp.Transition(
            name=str(item),
            cost=price + dp.IntExpr.state_cost(),
            preconditions=[self.left.contains(item), *conditions],
            effects=[(self.left, self.left.remove(item)), *effects],
        )
        self.model.add_transition(transition)

    def _smith(self, weight: Sequence[int], duration: Sequence[int], start: Any) -> None:
        order, lengths = smith_order(weight, duration), self.model.add_int_table(list(duration))
        waits = (
            self.left.contains(job).if_then_else(weight[job] * lengths[self._among(order[: place + 1])], 0)
            for place, job in enumerate(order)
        )
        self.model.add_dual_bound(sum(waits, start * self.model.add_int_table(list(weight))[self.left]))

    def jobs(self, network: Network) -> None:
        now = self.model.add_int_resource_var(target=0, less_is_better=True)
        for job, (length, weight, date) in enumerate(zip(network.duration, network.weight, network.release)):
            own = [(options, need) for owner, options, need in network.conditions if owner == job]
            end = dp.max(now, date) + length
            self._step(job, weight * end, [self._among(o).len() <= len(o) - need for o, need in own], [(now, end)])
        self.model.add_base_case([self.left.is_empty()])
        self._smith(network.weight, network.duration, now)

    def shop(self, shop: ShopForm) -> None:
        virtual = []
        for machine, date in shop.virtual_machines:
            work = [p[machine] * (r[machine] >= date) for p, r in zip(shop.duration, shop.release)]
            virtual.append((date, work, self.model.add_int_table(work)[self.left.complement()]))
        for job, weight in enumerate(shop.weight):
            ends = ((done + work[job] > 0).if_then_else(date + done + work[job], 0) for date, work, done in virtual)
            self._step(job, weight * reduce(dp.max, ends), [])
        self.model.add_base_case([self.left.is_empty()])
        for date, work, done in virtual:
            if all(work):
                self._smith(shop.weight, work, date + done)

    def cover(self, cover: CoverForm) -> None:
        sets = zip(cover.members, cover.need, cover.weight)
        uncovered = self.model.add_int_state_fun(
            sum((self._among(members).len() > len(members) - need).if_then_else(w, 0) for members, need, w in sets)
        )
        for element, cost in enumerate(cover.cost):
            self._step(element, cost * uncovered, [self._among(cover.after_all[element]).is_empty()])
        self.model.add_base_case([uncovered == 0])
        most = max(
            -(-sum(cover.weight[group] for group in groups) // c) for groups, c in zip(cover.sets_of, cover.cost)
        )
        self.model.add_dual_bound((uncovered * uncovered // most + uncovered * min(cover.cost)) // 2)

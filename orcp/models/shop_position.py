"""Shops with equal weights and no release dates, in position variables."""

from collections.abc import Sequence

from orcp.forms.network import ascending, ranks
from orcp.forms.shop import ShopForm
from orcp.models.formulation import Flag, Formulation, Term, Values, holds, negated, total
from orcp.problems.clock import Clock


class ShopPosition(Formulation[ShopForm]):
    """`placed[t][j]` says that j is among the first t + 1; the busiest machine sets when they are done."""

    name = "shop-position"

    def accepts(self) -> bool:
        return not self.form.has_releases and len(set(self.form.weight)) == 1

    def size(self) -> int:
        return self.form.size**2 * (self.form.machines + 3) + self.form.size * len(self.form.precedes)

    def write(self, plan: Sequence[int], clock: Clock) -> Term:
        shop = self.form
        order = shop.completion_order(plan)
        rank, columns = ranks(order, shop.size), list(zip(*shop.duration))
        self.placed: list[list[Flag]] = []
        ends = []
        for step, hint in enumerate(sorted(shop.ends(plan))):
            clock.check()
            placed = [self.flag(position <= step) for position in rank]
            self.model.add(total((1, flag) for flag in placed) == step + 1)
            earlier = self.placed[-1] if self.placed else [False] * shop.size
            for was, now in zip(earlier, placed):
                self.some((negated(was), now))
            for first, second in shop.precedes:
                self.some((negated(placed[second]), earlier[first]))
            ends.append(self.integer(0, shop.horizon, hint))
            for column in columns:
                self.model.add(ends[-1] >= total(zip(column, placed)))
            self.placed.append(placed)
        return total(zip(shop.weight, ends))

    def read(self, values: Values) -> list[int]:
        return ascending([-sum(holds(flag, values) for flag in flags) for flags in zip(*self.placed)])

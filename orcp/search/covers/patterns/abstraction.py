"""What the pattern database knows of a set of elements: its *pattern*, and the *bucket* of its other elements' cost."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from orcp.compiled.kernels import Array
from orcp.forms.cover import CoverForm
from orcp.forms.network import ranks

# Total cost and total weight stay below this. So a weight fits 32 bits, and an area, over a horizon that the last
# bucket at most doubles, stays below 2^61.
_MOST_UNITS = 2**30


@dataclass(frozen=True)
class Abstraction:
    """`cover` is renumbered, so that a pattern is the low bits of a set. Its numbers are rounded down to the units."""

    cover: CoverForm
    number: list[int]  # of each original element
    unit: int  # of cost times weight
    tracked: int  # elements in a pattern. The others are *pooled*, and stand in the order of falling cost.
    shift: int  # a bucket is 2^shift wide

    @staticmethod
    def of(cover: CoverForm, tracked: int, most_buckets: int) -> "Abstraction":
        """The bound loses up to a pooled element's cost times its gain, so those with most at stake are tracked."""
        cost_unit, weight_unit = (1 + sum(numbers) // _MOST_UNITS for numbers in (cover.cost, cover.weight))
        stake = [sum(cover.weight[group] for group in groups) for groups in cover.sets_of]
        by_stake = sorted(range(cover.size), key=lambda element: cover.cost[element] * stake[element], reverse=True)
        order = by_stake[:tracked][::-1] + sorted(by_stake[tracked:], key=cover.cost.__getitem__, reverse=True)
        number = ranks(order, cover.size)
        coarse = replace(
            cover,
            cost=[cover.cost[element] // cost_unit for element in order],
            weight=[weight // weight_unit for weight in cover.weight],
            after_all=[[number[before] for before in cover.after_all[element]] for element in order],
            members=[[number[element] for element in group] for group in cover.members],
        )
        shift = (sum(coarse.cost[tracked:]) // most_buckets).bit_length()
        return Abstraction(coarse, number, cost_unit * weight_unit, tracked, shift)

    @property
    def buckets(self) -> int:
        return int(self.rounded_up(np.int64(sum(self.cover.cost[self.tracked :])))) + 1

    @property
    def entries(self) -> int:
        return self.buckets << self.tracked

    def rounded_up(self, pooled_cost: Array | np.int64) -> Array:
        """The first bucket that begins at this cost or later."""
        return np.asarray(-(-pooled_cost >> self.shift))

    @cached_property
    def ancestors(self) -> Array:
        """For each element, a mask of all that must come before it."""
        masks = np.zeros(self.cover.size, np.int64)
        for element in self.cover.completed(()):
            for before in self.cover.after_all[element]:
                masks[element] |= masks[before] | 1 << before
        return masks

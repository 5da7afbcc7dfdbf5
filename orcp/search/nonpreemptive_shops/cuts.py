"""The cuts of all orders that are cheap with preemption, listed by the half searches of `orcp.search.shops`.

At each cut of an order, its excess is what the front has spent plus what the back has. There are three sweeps.

1. The back lists the cuts at which it has spent less than its radius.
2. So does the front. It also keeps the cuts that the back has listed, if the two have spent less than the *reach*.
3. The back returns, and keeps only the cuts that the front has kept, on the same terms.

The reach is at most the sum of the radii. So an order whose excess is below it is within one radius or the other at
each cut, and the last two sweeps keep all its cuts. The reach is the whole gap unless a layer outgrows the width.
"""

import threading
from collections.abc import Generator
from dataclasses import replace
from itertools import combinations

import numpy as np

from orcp.compiled.kernels import Array
from orcp.compiled.running import Resources
from orcp.forms.shop import ShopForm
from orcp.search.shops.directions import both_directions
from orcp.search.shops.half_search import HalfSearch
from orcp.search.shops.reduced_costs import ReducedCosts
from orcp.search.shops.tables import KEY, SPENT, Meeting, OppositeLayer, for_meeting

_LP_STEPS = 800
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # of Fibonacci hashing
_SPARE = 4  # times as many crossings as may stay are collected before they are sorted
_A_STATE = 1e-7  # nominal seconds to sort it, and to look up its children


def _ordered_pairs(shop: ShopForm) -> list[tuple[int, int]]:
    """Ties that would only multiply the cuts.

    In any schedule, a job that ends at 0 may count as first, and a weightless one as last. Of two jobs with the same
    durations and releases, the heavier can take the earlier of their two places on every machine.
    """
    jobs = sorted(range(shop.size), key=lambda job: (shop.earliest_end[job] > 0, -shop.weight[job]))
    return [
        (a, b)
        for a, b in combinations(jobs, 2)
        if not shop.earliest_end[a]
        or not shop.weight[b]
        or (shop.duration[a], shop.release[a]) == (shop.duration[b], shop.release[b])
    ]


class _Crossings(OppositeLayer):
    """Collects every state that meets this layer within the reach, and not just the best."""

    def __init__(self, rows: Array, reach: int, most: int) -> None:
        self.reach, self._most = reach, most
        self._spent, self._keys = rows[np.argsort(rows[:, 1])].T.copy()
        self.least = int(self._spent.min())
        self._lock = threading.Lock()
        self._found: Array = np.empty((0, KEY + 2), np.int64)  # states, with the excess as one more column
        # Few states meet, and one look at these flags spares most of them the binary search.
        self._bits = (16 * len(rows)).bit_length()
        self._is_taken = np.zeros(2**self._bits, bool)
        self._is_taken[self._slots_of(self._keys)] = True

    def _slots_of(self, keys: Array) -> Array:
        slots: Array = (keys.view(np.uint64) * _MULTIPLIER >> np.uint64(64 - self._bits)).view(np.int64)
        return slots

    def best_meeting(self, states: Array, gap: int) -> Meeting:
        states = states[self._is_taken[self._slots_of(states[:, KEY])]]
        partner = np.searchsorted(self._keys, states[:, KEY]).clip(max=len(self._keys) - 1)
        excess = states[:, SPENT] + self._spent[partner]
        meets = (self._keys[partner] == states[:, KEY]) & (excess < self.reach)
        with self._lock:
            self._found = np.concatenate([self._found, np.column_stack([states[meets], excess[meets]])])
            if len(self._found) > _SPARE * self._most:
                self._thin()
        return Meeting(gap, 0, 0)

    def _thin(self) -> None:
        """Keeps the cheapest state of each key. The reach shrinks until few enough are within it."""
        found = self._found[np.argsort(self._found[:, -1], kind="stable")]
        found = found[np.unique(found[:, KEY], return_index=True)[1]]
        if len(found) > self._most:
            self.reach = min(self.reach, int(np.partition(found[:, -1], self._most)[self._most]))
        self._found = found[found[:, -1] < self.reach]

    def states(self) -> Array:
        self._thin()
        return self._found[:, :-1]


class CheapCuts:
    """For up to 64 jobs, so that a key is one word."""

    def __init__(self, shop: ShopForm, resources: Resources) -> None:
        relaxed = replace(shop, preemptive=True, precedes=_ordered_pairs(shop))
        self.costs, self.resources = ReducedCosts(relaxed, _LP_STEPS, resources.clock.share(0.25)), resources
        self.front, self.back = both_directions(self.costs)
        self._last_radius = self._last_reach = 0  # of the back, and of both
        self.work = 0.0  # nominal seconds so far

    def below(self, value: int, width: int, most: int) -> Generator[float, None, tuple[list[Array], int]]:
        """Returns up to `most` bit masks of each size, and a limit, which is `value` if the widths suffice.

        They include all cuts of each order that costs less than the limit and keeps to `_ordered_pairs`.
        """
        gap = self.costs.gap(value)
        # The two grow alike from their last radii, so that the last round does not fill its width needlessly.
        radius = self._last_radius + (gap - self._last_reach) // 2
        back = HalfSearch(self.back, max(0, min(gap, radius)), width, self.resources)
        layers, _ = yield from self._sweep(back, [], gap, gap, most)
        front = HalfSearch(self.front, gap - back.radius, width, self.resources)
        layers, reach = yield from self._sweep(front, layers, back.radius, gap, most)
        self._last_radius, self._last_reach = back.radius, back.radius + front.radius
        back = HalfSearch(self.back, 0, width, self.resources)
        layers, reach = yield from self._sweep(back, layers, reach, reach, most)
        return [rows[:, 1].astype(np.uint64) for rows in reversed(layers)], min(value, self.costs.least_value(reach))

    def _sweep(
        self, half: HalfSearch, opposite: list[Array], opposite_radius: int, reach: int, most: int
    ) -> Generator[float, None, tuple[list[Array], int]]:
        """Returns the layers by depth, as `for_meeting` gives them, and what is left of the reach."""
        layers = [for_meeting(half.layer)]
        for rest in reversed(range(self.costs.size)):
            crossings = _Crossings(opposite[rest], reach, most) if opposite and len(opposite[rest]) else None
            if half.goes_on:
                half.advance(reach, crossings)
            half.layer = half.layer[half.layer[:, SPENT] < half.radius]
            if crossings:
                met = crossings.states()
                half.layer = np.concatenate([half.layer, met[met[:, SPENT] >= half.radius]])
                reach = crossings.reach
            reach = min(reach, half.radius + opposite_radius)
            layers.append(for_meeting(half.layer))
            work, half.last_work = half.last_work + _A_STATE * len(half.layer), 0
            self.work += work
            yield work
        return layers, reach

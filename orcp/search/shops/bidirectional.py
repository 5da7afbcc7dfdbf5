"""The two things that the search does: a beam for solutions, and a meeting in the middle for a bound."""

from collections.abc import Generator
from itertools import cycle

import numpy as np

from orcp.compiled.kernels import Array
from orcp.compiled.running import Resources, Turns
from orcp.forms.incumbent import Incumbent
from orcp.search.shops.directions import Direction, both_directions
from orcp.search.shops.half_search import FOR_MEETING, HalfSearch, widest_beam
from orcp.search.shops.reduced_costs import ReducedCosts, ReducedShop
from orcp.search.shops.tables import SPENT, OppositeLayer, for_meeting

_LP_STEPS = 800
_A_LP_STEP, _A_LP_ENTRY = 7e-5, 1e-8  # nominal seconds


class BidirectionalSearch:
    def __init__(
        self, incumbent: Incumbent, reduced: ReducedShop, resources: Resources, lp_steps: int = _LP_STEPS
    ) -> None:
        self.incumbent, self.reduced, self.resources = incumbent, reduced, resources
        self.costs = ReducedCosts(reduced.shop, lp_steps, resources.clock.share(0.25))
        self.first_work = lp_steps * (_A_LP_STEP + _A_LP_ENTRY * (self.costs.regret.size + 2 * self.costs.work.size))
        self.front, self.back = both_directions(self.costs)
        self.widest_beam = widest_beam(reduced.shop.size, resources.memory)
        self.radii: list[tuple[int, int]] = []  # of the front and the back, in each meeting
        self._ends = cycle([False, True])
        self._prove(0)

    @property
    def gap(self) -> int:
        return self.costs.gap(self.incumbent.value)

    def beam(self, width: int) -> Turns:
        """Each layer keeps the states that owe least. Beams start from either end in turn."""
        backward = next(self._ends)
        half = HalfSearch(Direction(self.costs, self.costs.regret, backward), self.gap, width, self.resources)
        while half.goes_on:
            half.radius = self.gap
            half.advance(self.gap)
            yield half.last_work
        if len(half.layer):
            jobs = half.jobs_to(half.depth, 0)
            self._offer(jobs if backward else jobs[::-1])

    def meet(self, width: int) -> Turns:
        """Finds the best order whose excess is below the two radii together, or proves that there is none.

        Take the first cut of such an order at which the front has spent its radius, or else its last. The front
        lists that cut, as a child of a state that it holds. The back has spent the rest of the excess there,
        which is less than its own radius, so it holds the cut too. A gap that shrinks meanwhile only drops orders
        that no longer beat the incumbent.
        """
        back = HalfSearch(self.back, self._radius_for_back(), width, self.resources)
        layers = yield from self._layers_of(back)
        front = HalfSearch(self.front, max(1, self.gap - back.radius), width, self.resources)
        while front.goes_on and not self.incumbent.closed:
            depth, rest = front.depth, self.costs.size - front.depth - 1
            rows = layers.pop(rest, np.empty(0))
            if rows is None:  # forgotten, so shrink the radius until no state here is within it
                front.radius = min(front.radius, int(front.layer[:, SPENT].min()))
                break
            if meeting := front.advance(self.gap, OppositeLayer(rows) if len(rows) else None):
                parent, job = divmod(meeting.link, self.costs.size)
                self._offer([*front.jobs_to(depth, parent)[::-1], job, *back.jobs_to(rest, meeting.partner)])
            yield front.last_work
        self.radii.append((front.radius, back.radius))
        if front.radius:  # otherwise even the first cut may have been passed over
            self._prove(front.radius + back.radius)

    def _radius_for_back(self) -> int:
        """What the last radii left of the gap is shared in the proportion in which they have lately grown."""
        recent = [(0, 0), *self.radii][-3:]
        front, back = (max(1, new - old) for old, new in zip(recent[0], recent[-1]))
        return max(1, recent[-1][1] + (self.gap - sum(recent[-1])) * back // (front + back))

    def _layers_of(self, back: HalfSearch) -> Generator[float, None, dict[int, Array | None]]:
        """By depth. Beyond their share of the memory the first are forgotten: the front seldom gets that far."""
        layers: dict[int, Array] = {}
        forgotten = []
        while back.goes_on:
            layers[back.depth] = for_meeting(back.layer)
            while sum(rows.nbytes for rows in layers.values()) > FOR_MEETING * self.resources.memory:
                forgotten.append(min(layers))
                del layers[forgotten[-1]]
            back.advance(self.gap)
            yield back.last_work
        return {**layers, **dict.fromkeys(forgotten)}

    def _offer(self, order: list[int]) -> None:
        self.incumbent.offer(self.reduced.restored(order))

    def _prove(self, excess: int) -> None:
        self.incumbent.prove(min(self.incumbent.value, self.costs.least_value(excess)), "search")

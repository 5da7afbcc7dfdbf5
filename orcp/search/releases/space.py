"""One machine with release dates, as a space for the subset search."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from orcp.forms.density import smith_order
from orcp.forms.network import Network
from orcp.forms.timeline import feasible_order, follow
from orcp.problems.clock import Clock, GaveUp
from orcp.search.releases.busy_times import busy_time_bounds
from orcp.search.releases.jobs import jobs_of
from orcp.search.releases.pricing import Pricing
from orcp.search.releases.steps import blank_survey, next_steps, tariff_bounds, weights_left
from orcp.search.releases.tariff import no_tariff, tariff_for
from orcp.search.subsets.states import Array, Space, States

_MOST_CELLS = 8_000_000  # of a table with a row for each time
_BYTES_A_CELL = 64  # in all tables together
_CELLS_A_STEP = 0.05  # that can be priced in the time that a pass spends on one job of one state
_COOLINGS = 6
_DEAREST = 16  # times the ceiling: up to here the prices' rounding errors are far within the allowance


class ReleaseSpace(Space):
    """A state is the set of finished jobs and the time at which they end. Jobs are renumbered by falling density."""

    clocks = 1

    def __init__(self, network: Network, table_bytes: int) -> None:
        super().__init__(network.size, network.ceiling, network.terms)
        self.network, self.original = network, smith_order(network.weight, network.duration)
        self.jobs = jobs_of(network.restricted(self.original))
        self.tariff = no_tariff(self.jobs)
        self.trusts_tariff = False  # the weaker of the two bounds seldom drops a state that the other keeps
        self.most_cells = min(_MOST_CELLS, table_bytes // _BYTES_A_CELL)

    def sharpen(self, width: int, plan: Sequence[int], clock: Clock) -> None:
        """Prices are found once, before the first pass that takes about as long."""
        times = self.network.horizon + 1
        cells = times * (self.size + len(self.jobs.owner))
        if len(self.tariff.rent) or cells > self.most_cells or cells > _CELLS_A_STEP * width * self.size**2:
            return
        pricing, share = Pricing(self.jobs, np.array(follow(self.network, plan).end)[self.original]), clock.share(0.4)
        with suppress(GaveUp):
            for _ in range(_COOLINGS):
                pricing.cool(share)
        clock.check()
        rent, tolls = pricing.prices(self.network.horizon)
        if rent[0] + tolls[:, 0].sum() < _DEAREST * self.network.ceiling:
            self.tariff = tariff_for(self.jobs, rent, tolls, self.most_cells)
            self.trusts_tariff = self.by_tariff(self.root())[0] > self.by_busy_times(self.root())[0]

    def delay_rate(self, states: States) -> Array:
        rate = np.empty(len(states), np.int64)
        for first in range(0, len(states), self.batch):
            rows = slice(first, first + self.batch)
            weights_left(self.jobs.weight, self.members(states.key[rows]), rate[rows])
        return rate

    def finished(self, states: States) -> Array:
        found: Array = self.delay_rate(states) == 0
        return found

    def cost_to_go(self, states: States) -> Array:
        return self.by_tariff(states) if self.trusts_tariff else self.by_busy_times(states)

    def by_tariff(self, states: States) -> Array:
        bounds, survey = np.empty(len(states)), blank_survey(self.size)
        tariff_bounds(self.jobs, self.tariff, self.members(states.key), states.times.ravel(), survey, bounds)
        return bounds

    def by_busy_times(self, states: States) -> Array:
        bounds, left, ready = (
            np.empty(len(states)),
            np.zeros(self.size, np.int64),
            np.zeros(self.size // 64 + 1, np.int64),
        )
        busy_time_bounds(self.jobs, self.members(states.key), states.times.ravel(), bounds, left, ready)
        return bounds

    def expand(self, states: States, cutoff: int) -> States:
        jobs, done, now = self.jobs, self.members(states.key), states.times.ravel()
        steps, bounds = np.empty((done.size, 2), np.int64), np.empty(done.size)
        room = cutoff - states.cost + self._slack
        count = next_steps(jobs, self.tariff, done, now, room, blank_survey(self.size), steps, bounds)
        rows, job = steps[:count].T
        end, paid = np.maximum(now[rows], jobs.release[job]) + jobs.duration[job], states.cost[rows]
        children = self.children(states, rows, job, paid + jobs.weight[job] * end, paid + self.rounded(bounds[:count]))
        children.times[:, 0] = end
        return children

    def plan(self, path: Array) -> list[int]:
        weighty = [self.original[job] for job in self.items_along(path)]
        return feasible_order(self.network, dict.fromkeys([*weighty, *self.original]))

"""The root of the search for a weighted sum: its rows, prices and windows, and what a better schedule must keep to."""

from dataclasses import replace

import numpy as np

from orcp.compiled.kernels import Array
from orcp.compiled.running import Resources, Turns
from orcp.forms.arrays import NetworkArrays
from orcp.forms.network import Network, plain_condition
from orcp.forms.timeline import earliest
from orcp.search.machines.jobs import Jobs, Renumbered
from orcp.search.machines.scope import largest_scale
from orcp.search.machines.states import root_of
from orcp.search.machines.sums.ascent import Ascent
from orcp.search.machines.sums.expansion import SumExpander
from orcp.search.machines.sums.prices import Grid, Prices, Windows
from orcp.search.machines.sums.rows import priced_rows
from orcp.search.machines.sums.tables import Relaxation, Signatures, Tables

_FINEST_SCALE = 2**20
_COOLINGS = 10  # each halves the temperature
_EVALUATIONS = 80  # at each
_BYTES_A_CELL = 16  # of one job, in one thread's tables, at least
_MOST_TABLE_BYTES = 2**27  # beyond that, in one thread


class Root:
    def __init__(self, problem: Renumbered, resources: Resources) -> None:
        self.problem, self.network, network = problem, problem.network, problem.network
        self.jobs, self.layer, ends = Jobs.of(network), root_of(network), problem.best_ends()
        rows = priced_rows(network, ends.tolist())
        if not (scale := largest_scale(network, sum(need + len(options) for _, options, need in rows))):
            rows, scale = network.conditions, 1
        self.rows, self.scale = NetworkArrays.of(network, rows), min(scale, _FINEST_SCALE)
        self.grid = Grid.of(self.rows, int(ends[self.rows.weight > 0].max()))
        self.windows = Windows(np.array(earliest(network).start), network.horizon - self.rows.duration)
        self._signatures = Signatures.of(self.rows)

        for_tables = resources.memory // 3
        threads = replace(resources, memory=for_tables).threads_that_fit(_BYTES_A_CELL * network.size * self.grid.cells)
        spare = min(_MOST_TABLE_BYTES, for_tables // threads // 2)
        self._tables = [Tables.of(self.rows, self._signatures, self.grid, spare) for _ in range(threads)]
        self.ascents = [Ascent(self.rows, network.machines, self.grid, self.scale) for _ in range(threads)]
        self.unknowns, self.temperature = self.ascents[0].first_unknowns(ends), self.ascents[0].hottest

    def find_prices(self, resources: Resources) -> Turns:
        ascent = self.ascents[0]
        for _ in range(_COOLINGS):
            self.temperature /= 2
            yield ascent.climb(self.unknowns, self.windows, self.temperature, _EVALUATIONS, resources.clock)
        self.prices = ascent.prices(self.unknowns)

    def expander(self, thread: int, prices: Prices, windows: Windows) -> SumExpander:
        relaxation = Relaxation(self.rows, self._signatures, prices, windows)
        return SumExpander(self.problem.incumbent, self.jobs, relaxation, self._tables[thread])

    def prove(self, scaled_bound: int) -> None:
        """A bound that holds for all schedules that beat the incumbent."""
        incumbent = self.problem.incumbent
        incumbent.prove(min(incumbent.value, -(-scaled_bound // self.scale)), "search")

    def tighten(self) -> None:
        """Narrows the windows to the incumbent's gap, and drops the options that then come too late."""
        bound, self.windows = self.expander(0, self.prices, self.windows).narrowed(self.layer)
        self.prove(bound)
        if (network := _without_late_options(self.network, self.windows, self.rows.duration)) is not self.network:
            self.network, self.jobs = network, Jobs.of(network)


def _without_late_options(network: Network, windows: Windows, duration: Array) -> Network:
    """Where one option is needed, the first to end does so by its owner's latest start and by any other's latest end.

    So every schedule within the windows is feasible without the options that cannot. The fewer there are, the more
    children are sure ones, and the more Sidney's rule bars.
    """
    first_end, last_end = (windows.earliest + duration).tolist(), (windows.latest + duration).tolist()
    conditions, is_changed = list(zip(network.after_all, network.after_any, network.need)), False
    for job, (required, options, need) in enumerate(conditions):
        if need == 1:
            deadline = min(int(windows.latest[job]), *(last_end[option] for option in options))
            if 0 < len(timely := [option for option in options if first_end[option] <= deadline]) < len(options):
                conditions[job], is_changed = plain_condition(required, timely, 1), True
    after_all, after_any, needs = zip(*conditions)
    return replace(network, after_all=after_all, after_any=after_any, need=needs) if is_changed else network

"""The Lagrangian relaxation of the time-indexed LP, in whole numbers.

Its multipliers are *prices*: functions of time that never rise and end at 0.
- M(t) is the price of one machine from t on. A job that runs from s to e pays M(s) - M(e). All that the machines
  could earn is refunded, so no schedule pays more than it gets back.
- Each unmet row has a price P. Its owner pays P at its start for each option that is lacking, and each unfinished
  option earns P at its end. Enough of them end by that start, so again no schedule loses.
With these payments the jobs are independent, and each takes its cheapest start within its window.

Prices are linear between the points of a grid: M between *cells*, and P between *periods* of several cells. The grid
grows with the durations, so the work does not. A job's cost is then least at the ends of its window, where it starts on
the grid, or where it ends on it.
"""

from typing import NamedTuple

import numpy as np

from orcp.compiled.kernels import Array, inner, row
from orcp.forms.arrays import NetworkArrays

_CELLS_A_JOB = 32  # in a mean duration, at least, unless time is in whole units or the tables get too large
_CELLS = 256, 64  # at least; and at most for each job, should releases lie far apart
_MOST_TABLE_CELLS = 3_000_000  # for all jobs together: finding the prices then takes some seconds
_PERIODS, _PERIODS_OF_A_COVER = 96, 40  # at most. A cover has many rows, and is priced anew in each branch


class Grid(NamedTuple):
    """A cell is 2^cell_bits units of time, and a period 2^period_bits. Prices are 0 after the last period."""

    cell_bits: int
    period_bits: int
    periods: int

    @staticmethod
    def of(network: NetworkArrays, horizon: int) -> "Grid":
        size, lengths = len(network.duration), network.duration[network.duration > 0]
        most_cells = min(_CELLS[1] * len(lengths) + 2 * _CELLS[0], _MOST_TABLE_CELLS // size)
        cell = min(int(lengths.mean()) // _CELLS_A_JOB, horizon // _CELLS[0])
        cell_bits = max(cell.bit_length() - 1, (horizon // most_cells).bit_length())
        most_periods = _PERIODS_OF_A_COVER if size > 2 * len(lengths) else _PERIODS
        period_bits = max(cell_bits, (horizon // most_periods).bit_length())
        return Grid(cell_bits, period_bits, (horizon >> period_bits) + 1)

    @property
    def cells(self) -> int:
        return self.periods << (self.period_bits - self.cell_bits)


class Prices(NamedTuple):
    """A *curve* has an intercept and a rate of fall for each piece. All costs are multiplied by `scale`."""

    scale: int
    grid: Grid
    machine: Array  # a curve
    rows: Array  # a curve for each


class Windows(NamedTuple):
    """The starts that each job may have."""

    earliest: Array
    latest: Array


def curves(rates: Array, bits: int) -> Array:
    """From the rates of fall along the last axis, none negative, for pieces of 2^bits units."""
    pieces = rates.shape[-1]
    found = np.zeros((*rates.shape[:-1], 2 * pieces + 2), np.int64)
    at_the_start = rates[..., ::-1].cumsum(axis=-1)[..., ::-1]
    found[..., 0:-2:2], found[..., 1:-2:2] = (at_the_start + rates * np.arange(pieces)) << bits, rates
    return found


@inner
def price(curve: Array, bits: int, time: int) -> int:
    entry = np.uint64(2 * min(time >> bits, (len(curve) >> 1) - 1))
    return int(curve[entry] - curve[entry + np.uint64(1)] * time)


@inner
def cost_alone(rows: NetworkArrays, prices: Prices, job: int, start: int) -> int:
    """Without the rows."""
    end, bits = start + rows.duration[job], prices.grid.cell_bits
    machine = price(prices.machine, bits, start) - price(prices.machine, bits, end)
    return int(prices.scale * rows.weight[job] * end + machine)


@inner
def earnings(rows: NetworkArrays, prices: Prices, lack: Array, job: int, end: int) -> int:
    earned = 0
    for served in row(rows.served, job):
        if lack[served] > 0:
            earned += price(prices.rows[served], prices.grid.period_bits, end)
    return earned


@inner
def start_cost(rows: NetworkArrays, prices: Prices, lack: Array, job: int, start: int) -> int:
    cost = cost_alone(rows, prices, job, start) - earnings(rows, prices, lack, job, start + rows.duration[job])
    for owned in row(rows.owned, job):
        if lack[owned] > 0:
            cost += lack[owned] * price(prices.rows[owned], prices.grid.period_bits, start)
    return cost


@inner
def corner_from(grid: Grid, duration: int, time: int) -> int:
    """The first start from `time` on at which the job ends on the grid."""
    return time + (-(time + duration) & ((1 << grid.cell_bits) - 1))

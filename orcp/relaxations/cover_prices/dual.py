"""A Lagrangian bound for large set covers, with multipliers from PDHG.

Putting a price on the budget "the elements run by time t cost at most t" gives a line below the weight that is
uncovered at t. The objective is that weight summed over time, so the area under the highest line is a dual bound.
The prices are spread over those that a good plan pays.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from orcp.compiled.running import Resources, in_threads, stop_flag
from orcp.forms.arrays import Array, CoverArrays
from orcp.forms.cover import CoverForm
from orcp.problems.clock import Clock, GaveUp
from orcp.relaxations.cover_prices.block import WIDTH, PriceBlock, price_blocks
from orcp.relaxations.cover_prices.ownership import densities, loads, over_members, owners, rounded, set_cover_arrays
from orcp.relaxations.saddle import Floats
from orcp.relaxations.time_slices import Lines

_MOST_BLOCKS = 4  # each takes as long as the first, and what more lines add falls with their square
_MOST_MULTIPLIERS = 3_500_000  # lines times sets: what a certificate has to hold
_FIRST_RESTART = 20  # steps
_MOST_STEPS = 20_000  # ends a run that does not converge and has no time limit
_CONVERGED = 2e-4  # the part of the bound that further steps could still add
_BYTES_A_MEMBERSHIP = 40
_BYTES_A_CELL = 50  # for each price, and each element or set


def priced_lines(cover: CoverForm, plan: Sequence[int], resources: Resources) -> Lines:
    """A multiplier for each set of a set cover. It returns once they have converged, or the clock has run out."""
    count = _blocks_that_fit(cover, resources.memory)
    whole, paying, cost_unit, weight_unit = rounded(cover)
    if not len(paying):
        raise GaveUp("every set is covered at no cost")
    merged, twin = _merged(whole)
    prices = _prices(merged, plan, count * WIDTH)
    blocks = price_blocks(merged, prices)
    _converge(blocks, resources)
    multipliers = np.zeros((len(cover.members), len(prices)))
    parts = whole.weight / merged.weight[twin]
    multipliers[paying] = np.hstack([block.multipliers for block in blocks])[twin] * parts[:, None]
    heights, unit = np.concatenate([block.height for block in blocks]), float(weight_unit)
    return Lines(multipliers * unit, prices * unit / float(cost_unit), heights * unit)


def _blocks_that_fit(cover: CoverForm, memory: int) -> int:
    spare = memory - _BYTES_A_MEMBERSHIP * cover.memberships
    fitting = spare // (_BYTES_A_CELL * WIDTH * (1 + cover.size + len(cover.members)))
    if fitting < 1:
        raise GaveUp("the dual needs more than the memory limit")
    return min(_MOST_BLOCKS, fitting, max(1, _MOST_MULTIPLIERS // (WIDTH * (1 + len(cover.members)))))


def _merged(cover: CoverArrays) -> tuple[CoverArrays, Array]:
    """Equal sets as one, and which that is for each. A hash tells them: a clash only weakens the bound."""
    keys = np.random.default_rng(0).integers(2**64, size=len(cover.cost), dtype=np.uint64)
    _, first, twin = np.unique(over_members(np.add, cover.members, keys), return_index=True, return_inverse=True)
    kept = np.sort(first)  # in the given order, where neighbours tend to share elements
    twin = kept.searchsorted(first)[twin]
    return set_cover_arrays(cover.cost, np.bincount(twin, cover.weight), cover.members, kept), twin


def _prices(cover: CoverArrays, plan: Sequence[int], count: int) -> Floats:
    """Rising prices among the densities of the plan's elements.

    Between two lines that differ by p in price and touch the curve t apart, an area of about p t^2 is lost.
    The sum of these is least if each doubling of the density gets lines in proportion to the cube root of its own.
    """
    load = loads(cover, owners(cover, plan))
    octaves, costs = np.log2(densities(cover, load)[load > 0]), cover.cost[load > 0]
    times = np.bincount(np.rint(octaves - octaves.min()).astype(int), costs)
    edges = octaves.min() - 0.5 + np.arange(len(times) + 1)
    deserved = np.r_[0, np.cbrt(np.exp2(edges[:-1]) * times**2).cumsum()]
    spread = np.interp((np.arange(count) + 0.5) / count * deserved[-1], deserved, edges)
    prices: Floats = np.exp2(_snapped(spread, octaves, costs))
    return prices


def _snapped(points: Floats, octaves: Floats, costs: Floats) -> Floats:
    """A point moves to a density that holds most of the time near it. The curve is straight where elements tie."""
    distinct, which = np.unique(octaves, return_inverse=True)
    times, nearest = np.bincount(which, costs), ((points[1:] + points[:-1]) / 2).searchsorted(distinct)
    snapped = points.copy()
    lasts_longest = 2 * times > np.bincount(nearest, times)[nearest]
    snapped[nearest[lasts_longest]] = distinct[lasts_longest]
    return snapped


def _converge(blocks: list[PriceBlock], resources: Resources) -> None:
    prices, done = np.concatenate([block.prices for block in blocks]), 0
    with stop_flag(resources.clock) as stop:
        while done < _MOST_STEPS and not resources.clock.expired:
            steps = max(_FIRST_RESTART, done // 4)
            in_threads(partial(PriceBlock.improve, steps=steps, stop=stop), blocks, resources.threads)
            done += steps
            reached = _area(prices, np.concatenate([block.height for block in blocks]))
            if reached >= (1 - _CONVERGED) * _area(prices, np.concatenate([block.ceiling for block in blocks])):
                return


def _area(prices: Floats, heights: Floats) -> float:
    """Under the highest of the lines."""
    lines, area, time = Lines(np.zeros((0, len(prices))), prices, heights), 0.0, 0
    for line, price, slices in lines.envelope(1, int((heights / prices).max()) + 1):
        area += slices * (heights[line] - price * (time + (slices - 1) / 2))
        time += slices
    return area


def warm() -> None:
    priced_lines(CoverForm([1, 2], [(), ()], [(0, 1)], [1], [1]), [0, 1], Resources(Clock()))

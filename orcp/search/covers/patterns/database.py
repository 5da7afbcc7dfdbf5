"""The pattern database: the least cost-to-go of each abstract state, by dynamic programming backwards.

An abstract order takes a tracked element and pays its cost times the floor; or it moves to the next bucket, and pays a
bucket's width times the floor. A true order pays at least that. Follow it from a state, starting in the first bucket
that begins at the state's pooled cost or later. Every set on the way counts for the current bucket. A bucket ends
during some pooled element. The whole bucket was spent since the state, and all that time at least as much was
uncovered as just before this element. Once all elements are placed, the floor is 0.
"""

from collections.abc import Generator

import numpy as np

from orcp.compiled.kernels import Array, kernel
from orcp.problems.clock import Clock
from orcp.search.covers.patterns.abstraction import Abstraction
from orcp.search.covers.patterns.floor import LANES

_NEVER = 2**62
_ENTRIES_A_TURN, _SECONDS_AN_ENTRY = 2**20, 2e-8


def cost_to_go(abstraction: Abstraction, floor: Array, clock: Clock) -> Generator[float, None, Array]:
    """Returns a table by pattern and bucket, in the abstraction's unit."""
    table = np.empty((2**abstraction.tracked, abstraction.buckets), np.int64)
    cost = np.array(abstraction.cover.cost[: abstraction.tracked], np.int64)
    ancestors, scratch = abstraction.ancestors & (len(table) - 1), np.zeros(abstraction.buckets, np.int64)
    at_once = _ENTRIES_A_TURN // abstraction.buckets
    for end in range(len(table), 0, -at_once):
        clock.check()
        batch = np.arange(end - 1, max(end - at_once, 0) - 1, -1)
        _fill(table, batch, floor, cost, ancestors, 1 << abstraction.shift, scratch)
        yield len(batch) * abstraction.buckets * _SECONDS_AN_ENTRY
    return table


@kernel
def _fill(
    table: Array, patterns: Array, floor: Array, cost: Array, ancestors: Array, width: int, uncovered: Array
) -> None:
    for pattern in patterns:
        least = table[pattern]
        for bucket in range(len(least)):
            least[bucket], uncovered[bucket] = _NEVER, floor[pattern // LANES, bucket, pattern % LANES]
        if pattern == len(table) - 1:
            least[-1] = 0
        for element in range(len(cost)):
            if not (pattern >> element & 1 or ancestors[element] & ~pattern):
                after = table[pattern | 1 << element]
                for bucket in range(len(least)):
                    least[bucket] = min(least[bucket], cost[element] * uncovered[bucket] + after[bucket])
        for bucket in range(len(least) - 2, -1, -1):
            least[bucket] = min(least[bucket], width * uncovered[bucket] + least[bucket + 1])

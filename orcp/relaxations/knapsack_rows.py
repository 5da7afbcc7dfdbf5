"""Knapsack-cover rows: if k of some options must come first, then k - a of them must, whichever a are left out."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

from orcp.forms.network import Network

Condition = tuple[int, Sequence[int], int]  # a job, its options, and how many of them it needs
_MOST_ROWS = 30  # for one condition


def with_knapsack_rows(network: Network, rank: Sequence[int]) -> list[Condition]:
    """Where there are too many, only the options that come first by `rank` are left out: an LP leans on those."""
    return [row for condition in network.conditions for row in _rows(condition, rank)]


def _rows(condition: Condition, rank: Sequence[int]) -> Iterator[Condition]:
    job, options, need = condition
    yield condition
    is_few = need <= _MOST_ROWS and sum(math.comb(len(options), spare) for spare in range(need)) <= _MOST_ROWS
    ordered = sorted(options, key=rank.__getitem__) if need > 1 else options
    for spare in range(need - 1, 0, -1 - need // _MOST_ROWS):
        for kept in combinations(options, len(options) - spare) if is_few else [ordered[spare:]]:
            yield job, kept, need - spare

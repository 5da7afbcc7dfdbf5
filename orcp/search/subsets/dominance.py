"""Dominance among states with the same key: they have the same items left, so only cost and times tell them apart.

Each function returns the rows that stay.
"""

import numpy as np

from orcp.forms.arrays import Array

_RIVALS = 12  # states that a state is compared with, so that a key with many states costs no quadratic time
_MIX = np.uint64(0x9E3779B97F4A7C15)


def _digests(keys: Array) -> Array:
    """To sort by. Keys that share one by chance only miss a merge, since the keys themselves are compared."""
    words = (keys % (2**61 - 1) if keys.dtype == object else keys).astype(np.uint64, copy=False)
    digest = words[:, 0]
    for word in words.T[1:]:
        digest = (digest ^ (digest >> np.uint64(29))) * _MIX + word
    return digest


def _is_new(keys: Array) -> Array:
    is_new: Array = np.r_[True, (keys[1:] != keys[:-1]).any(axis=1)]
    return is_new


def cheapest(keys: Array, cost: Array) -> Array:
    order = np.argsort(_digests(keys))
    cost = cost[order]
    firsts = np.flatnonzero(_is_new(keys[order]))
    least = np.repeat(np.minimum.reduceat(cost, firsts), np.diff(firsts, append=len(cost)))
    best = np.flatnonzero(cost == least)
    return order[best[np.searchsorted(best, firsts)]]


def soonest_or_cheapest(keys: Array, cost: Array, times: Array, rate: Array) -> Array:
    """A rival dominates a state if it costs no more, even when it pays `rate` for the time by which it is later."""
    order = np.lexsort((cost * times.shape[1] + rate * times.sum(axis=1), _digests(keys)))
    cost, times, rate = cost[order], times[order], rate[order]
    group = _is_new(keys[order]).cumsum()
    kept = np.zeros(len(order), bool)
    open_rows = np.arange(len(order))
    for _ in range(_RIVALS):  # the first open state of each key stays, and is held against the rest
        leads = np.r_[True, group[open_rows[1:]] != group[open_rows[:-1]]]
        leaders = open_rows[leads]
        kept[leaders] = True
        rival = leaders[leads.cumsum() - 1][~leads]
        open_rows = open_rows[~leads]
        delay = np.maximum((times[rival] - times[open_rows]).max(axis=1, initial=0), 0)
        open_rows = open_rows[cost[rival] + rate[rival] * delay > cost[open_rows]]
        if not len(open_rows):
            return order[kept]
    # Those that no leader beats still merge where all times are equal.
    kept[open_rows[cheapest(np.c_[group[open_rows], times[open_rows]], cost[open_rows])]] = True
    return order[kept]

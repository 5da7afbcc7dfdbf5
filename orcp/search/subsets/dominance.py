"""Dominance among states with the same key: they have the same items left, so only cost and times tell them apart."""

import numpy as np

from orcp.search.subsets.states import Array, Space, States

_RIVALS = 12  # states that a state is compared with, so that a key with many states costs no quadratic time
_MIX = np.uint64(0x9E3779B97F4A7C15)


def undominated(space: Space, states: States) -> States:
    if len(states) < 2:
        return states
    return _soonest_or_cheapest(states, space.delay_rate(states)) if space.clocks else _cheapest(states)


def _digests(states: States) -> Array:
    """To sort by. Keys that share one by chance only miss a merge, since the keys themselves are compared."""
    digest = states.key[:, 0]
    for word in states.key.T[1:]:
        digest = (digest ^ (digest >> np.uint64(29))) * _MIX + word
    return digest


def _is_new(keys: Array) -> Array:
    is_new: Array = np.r_[True, (keys[1:] != keys[:-1]).any(axis=1)]
    return is_new


def _cheapest(states: States) -> States:
    order = np.argsort(_digests(states))
    cost = states.cost[order]
    firsts = np.flatnonzero(_is_new(states.key[order]))
    least = np.repeat(np.minimum.reduceat(cost, firsts), np.diff(firsts, append=len(cost)))
    cheapest = np.flatnonzero(cost == least)
    return states[order[cheapest[np.searchsorted(cheapest, firsts)]]]


def _soonest_or_cheapest(states: States, rate: Array) -> States:
    """A rival dominates a state if it costs no more, even when it pays `rate` for the time by which it is later."""
    clocks = states.times.shape[1]
    order = np.lexsort((states.cost * clocks + rate * states.times.sum(axis=1), _digests(states)))
    states, rate = states[order], rate[order]
    group = _is_new(states.key).cumsum()
    kept = np.zeros(len(states), bool)
    open_rows = np.arange(len(states))
    for _ in range(_RIVALS):  # the first open state of each key stays, and is held against the rest
        leads = np.r_[True, group[open_rows[1:]] != group[open_rows[:-1]]]
        leaders = open_rows[leads]
        kept[leaders] = True
        rival = leaders[leads.cumsum() - 1][~leads]
        open_rows = open_rows[~leads]
        delay = np.maximum((states.times[rival] - states.times[open_rows]).max(axis=1, initial=0), 0)
        open_rows = open_rows[states.cost[rival] + rate[rival] * delay > states.cost[open_rows]]
        if not len(open_rows):
            break
    kept[open_rows] = True
    return states[kept]

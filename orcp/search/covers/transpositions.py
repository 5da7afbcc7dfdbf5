"""A transposition table: the least cost at which each state has been met. A new state simply replaces another.

Both ordering searches look for the optimal order that comes first in their own order of branching. A state that was
met at a lower cost cannot begin it. Nor can one that was met at the same cost earlier in that order, which is
certain only within one branch.
"""

import numpy as np

from orcp.compiled.kernels import Array, hashed, inner

_COST, _BRANCH, _KEY = range(3)
_MOST_ENTRIES = 2**22  # an index comes from the top 24 bits of a digest


def empty_table(words: int, memory: int) -> Array:
    entries = min(_MOST_ENTRIES, max(1, memory // (8 * (_KEY + words))))
    return np.zeros((1 << (entries.bit_length() - 1), _KEY + words), np.int64)


@inner
def is_news(table: Array, key: Array, cost: int, branch: int) -> bool:
    """Also notes the state. Branches are numbered from 1."""
    digest = np.uint64(0)
    for word in key:
        digest = hashed(digest, word)
    entry = table[(digest >> np.uint64(40)) & np.uint64(len(table) - 1)]
    is_same = entry[_BRANCH] != 0
    for word in range(len(key)):
        is_same &= entry[_KEY + word] == key[word]
    if is_same and (entry[_COST] < cost or (entry[_COST] == cost and entry[_BRANCH] == branch)):
        return False
    entry[_COST], entry[_BRANCH] = cost, branch
    for word in range(len(key)):
        entry[_KEY + word] = key[word]
    return True

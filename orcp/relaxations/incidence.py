"""Precedence conditions as sparse matrices."""

from itertools import chain

import numpy as np
from scipy.sparse import csr_array

from orcp.forms.network import Lists


def incidence(lists: Lists, size: int) -> csr_array:
    """A row for each list, with a 1 in the column of each member."""
    columns = np.fromiter(chain.from_iterable(lists), np.int64)
    starts = np.cumsum([0, *map(len, lists)])
    return csr_array((np.ones(len(columns)), columns, starts), shape=(len(lists), size))

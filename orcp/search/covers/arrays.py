"""A cover as the flat arrays that kernels read."""

from collections.abc import Callable
from itertools import chain
from typing import Any, NamedTuple

import numba
import numpy as np

from orcp.compiled.kernels import Array
from orcp.forms.cover import CoverForm
from orcp.forms.network import Lists, inverted

inline: Callable[[Callable[["Rows", int], Array]], Callable[["Rows", int], Array]] = numba.njit(inline="always")
# Casts that keep a kernel's arithmetic in single precision, and its indices free of a test for a negative.
single: Callable[[Any], Any] = np.float32
unsigned: Callable[[Any], Any] = np.uint32


def zeros(names: str, *shape: int, dtype: type = np.int64) -> dict[str, Any]:
    """Keyword arguments: a new array for each of the names."""
    return {name: np.zeros(shape, dtype) for name in names.split()}


class Rows(NamedTuple):
    """Lists, end to end. Unsigned, so that indexing needs no test for a negative."""

    start: Array
    entry: Array

    @staticmethod
    def of(lists: Lists) -> "Rows":
        return Rows(np.cumsum([0, *map(len, lists)]).astype(np.uint32), np.fromiter(chain(*lists), np.uint32))


@inline  # a kernel that counts no references cannot return a view
def row(lists: Rows, number: int) -> Array:
    return lists.entry[lists.start[number] : lists.start[number + 1]]


class CoverArrays(NamedTuple):
    cost: Array
    weight: Array
    need: Array
    members: Rows
    sets_of: Rows
    after_all: Rows
    successors: Rows

    @staticmethod
    def of(cover: CoverForm) -> "CoverArrays":
        """Sets of one size stand together, so that the processor foresees the lengths of loops."""
        order = sorted(range(len(cover.members)), key=lambda group: (len(cover.members[group]), cover.need[group]))
        members = [cover.members[group] for group in order]
        return CoverArrays(
            np.array(cover.cost, np.int64),
            np.array(cover.weight, np.int64)[order],
            np.array(cover.need, np.int64)[order],
            Rows.of(members),
            Rows.of(inverted(members, cover.size)),
            Rows.of(cover.after_all),
            Rows.of(cover.successors),
        )

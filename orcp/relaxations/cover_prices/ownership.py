"""A set cover in floats, and what each element covers first in an order. Whatever is found on it is valued anew."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from orcp.forms.arrays import Array, CoverArrays, Rows
from orcp.forms.cover import CoverForm

_EXACT_BITS = 50  # whole numbers that sum to this many bits add up without error as floats, and so do their halves


class RoundedCover(NamedTuple):
    arrays: CoverArrays  # only the sets that pay: those with a weight, and without a member that costs nothing
    paying: Array  # their numbers in the cover
    cost_unit: int
    weight_unit: int


def rounded(cover: CoverForm) -> RoundedCover:
    cost, cost_unit = _shortened(cover.cost)
    weight, weight_unit = _shortened(cover.weight)
    members = Rows.of(cover.members)
    paying = np.flatnonzero((weight > 0) & over_members(np.logical_and, members, cost > 0))
    return RoundedCover(set_cover_arrays(cost, weight[paying], members, paying), paying, cost_unit, weight_unit)


def set_cover_arrays(cost: Array, weight: Array, members: Rows, sets: Array) -> CoverArrays:
    """Of only these sets, which ascend."""
    if len(sets) < len(members.sizes):
        members = members.chosen(sets)
    sets_of, no_arcs = members.inverted(len(cost)), Rows.of([()] * len(cost))
    return CoverArrays(cost, weight, np.ones(len(weight), np.int64), members, sets_of, no_arcs, no_arcs)


def _shortened(values: Sequence[int]) -> tuple[Array, int]:
    """In a unit that keeps their sum exact. Rounding up leaves zeros where they were, and nowhere else."""
    unit = 1 << max(0, sum(values).bit_length() - _EXACT_BITS)
    return np.array([-(-value // unit) for value in values], float), unit


def over_members(operation: np.ufunc, members: Rows, numbers: Array) -> Array:
    """For each set, its members' numbers reduced to one."""
    return operation.reduceat(numbers[members.entry], members.start[:-1])


def owners(cover: CoverArrays, order: Sequence[int]) -> Array:
    """For each set, its first element in `order`."""
    elements = np.asarray(order)
    first: Array = elements[over_members(np.minimum, cover.members, elements.argsort())]
    return first


def loads(cover: CoverArrays, owner: Array) -> Array:
    """The weight that each element owns."""
    return np.bincount(owner, cover.weight, len(cover.cost)).astype(float)


def densities(cover: CoverArrays, load: Array) -> Array:
    density: Array = np.divide(load, cover.cost, out=np.full(len(load), np.inf), where=cover.cost > 0)
    return density

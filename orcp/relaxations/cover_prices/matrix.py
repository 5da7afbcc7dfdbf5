"""A set cover in arrays. Its numbers may be rounded, so whatever is found on it is valued anew, exactly."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from orcp.forms.cover import CoverForm
from orcp.relaxations.incidence import incidence
from orcp.relaxations.saddle import Floats

Indices = NDArray[np.intp]
_EXACT_BITS = 50  # whole numbers that sum to this many bits add up without error as floats, and so do their halves


@dataclass(frozen=True)
class CoverMatrix:
    """Only the sets that cost something: those with a weight, and without a free element."""

    members: csr_array  # a row for each set
    cost: Floats
    weight: Floats
    original: Indices  # each set's number in the cover
    cost_unit: int
    weight_unit: int

    @classmethod
    def of(cls, cover: CoverForm) -> "CoverMatrix":
        (cost, cost_unit), (weight, weight_unit) = _shortened(cover.cost), _shortened(cover.weight)
        members = incidence(cover.members, cover.size)
        paying = np.flatnonzero((weight > 0) & (members @ (cost == 0) == 0))
        return cls(members[paying], cost, weight[paying], paying, cost_unit, weight_unit)

    @cached_property
    def sets_of(self) -> csr_array:
        return self.members.T.tocsr()

    def owners(self, order: Sequence[int] | Indices) -> Indices:
        """For each set, its first element in `order`."""
        elements = np.asarray(order)
        first = np.minimum.reduceat(elements.argsort()[self.members.indices], self.members.indptr[:-1])
        owners: Indices = elements[first]
        return owners

    def loads(self, owners: Indices) -> Floats:
        """The weight that each element owns."""
        return np.bincount(owners, self.weight, len(self.cost)).astype(float)

    def densities(self, loads: Floats) -> Floats:
        densities: Floats = np.divide(loads, self.cost, out=np.full(len(loads), np.inf), where=self.cost > 0)
        return densities


def compressed(rows: csr_array) -> tuple[NDArray[np.uint64], NDArray[np.uint32]]:
    """Where each row starts, and the entries. Unsigned indices spare a kernel the test for negative ones."""
    return rows.indptr.astype(np.uint64), rows.indices.astype(np.uint32)


def _shortened(values: Sequence[int]) -> tuple[Floats, int]:
    """In a unit that keeps their sum exact. Rounding up leaves zeros where they were, and nowhere else."""
    unit = 1 << max(0, sum(values).bit_length() - _EXACT_BITS)
    return np.array([-(-value // unit) for value in values], float), unit

"""Each form as numpy arrays, which is how kernels read it. The caller makes sure that its numbers fit 64 bits."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from orcp.forms.cover import CoverForm
from orcp.forms.network import Lists, Network
from orcp.forms.shop import ShopForm

Array = NDArray[Any]


class Rows(NamedTuple):
    """Lists, end to end (compressed sparse rows). Unsigned, so that indexing needs no test for a negative."""

    start: Array
    entry: Array

    @staticmethod
    def of(lists: Lists) -> "Rows":
        return Rows(_starts(np.fromiter(map(len, lists), np.int64)), np.fromiter(chain.from_iterable(lists), np.uint32))

    @property
    def sizes(self) -> Array:
        return np.diff(self.start).astype(np.int64)

    def inverted(self, size: int) -> "Rows":
        """For each of `size` items, the lists that hold it."""
        by_column = self.matrix(size).tocsc()
        return Rows(by_column.indptr.astype(np.uint32), by_column.indices.astype(np.uint32))

    def chosen(self, numbers: Array) -> "Rows":
        """Only these lists, in this order."""
        sizes = self.sizes[numbers]
        start = _starts(sizes)
        shift = np.repeat(self.start[numbers].astype(np.int64) - start[:-1], sizes)
        return Rows(start, self.entry[np.arange(len(shift)) + shift])

    def matrix(self, columns: int) -> csr_array:
        """A 1 for each entry."""
        indices = self.entry.astype(np.int32), self.start.astype(np.int32)
        return csr_array((np.ones(len(self.entry)), *indices), (len(self.start) - 1, columns))


def _starts(sizes: Array) -> Array:
    return np.concatenate([[0], sizes.cumsum()]).astype(np.uint32)


def _whole(numbers: object) -> Array:
    return np.array(numbers, np.int64)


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
        members, after_all, size = Rows.of(cover.members), Rows.of(cover.after_all), cover.size
        numbers = _whole(cover.cost), _whole(cover.weight), _whole(cover.need)
        return CoverArrays(*numbers, members, members.inverted(size), after_all, after_all.inverted(size))

    def with_sets(self, sets: Array) -> "CoverArrays":
        """Only these, in this order."""
        members = self.members.chosen(sets)
        sets_of = members.inverted(len(self.cost))
        return self._replace(weight=self.weight[sets], need=self.need[sets], members=members, sets_of=sets_of)

    def by_size(self) -> "CoverArrays":
        """Sets of one size stand together, so that the processor foresees the lengths of loops."""
        return self.with_sets(np.lexsort((self.need, self.members.sizes)))


class NetworkArrays(NamedTuple):
    """Precedence is as in `Network.conditions`: `need` of a condition's options end before its owner starts."""

    duration: Array
    weight: Array
    release: Array
    owner: Array  # of each condition
    need: Array
    options: Rows
    owned: Rows  # for each job, the conditions that it waits for
    served: Rows  # and those that it is an option of

    @staticmethod
    def of(network: Network, conditions: Sequence[tuple[int, Sequence[int], int]] | None = None) -> "NetworkArrays":
        """With its own conditions, unless others are given."""
        conditions = network.conditions if conditions is None else conditions
        owner, options, need = zip(*conditions) if conditions else ((), (), ())
        jobs = _whole(network.duration), _whole(network.weight), _whole(network.release)
        listed, owners = Rows.of(options), Rows.of([(job,) for job in owner])
        by_job = owners.inverted(network.size), listed.inverted(network.size)
        return NetworkArrays(*jobs, _whole(owner), _whole(need), listed, *by_job)


class ShopArrays(NamedTuple):
    duration: Array  # [job, machine]
    release: Array
    weight: Array

    @staticmethod
    def of(shop: ShopForm) -> "ShopArrays":
        return ShopArrays(_whole(shop.duration), _whole(shop.release), _whole(shop.weight))


class VirtualMachines(NamedTuple):
    """A shop on `ShopForm.virtual_machines`, on which release dates play no further part."""

    carries: Array  # [job, virtual machine]
    work: Array  # 0 where it does not carry the job
    date: Array
    weight: Array  # of each job

    @staticmethod
    def of(shop: ShopForm, dtype: type = np.int64) -> "VirtualMachines":
        machine, date = map(list, zip(*shop.virtual_machines))
        carries = np.array([[dates[i] >= since for i, since in shop.virtual_machines] for dates in shop.release])
        work = np.ascontiguousarray(np.array(shop.duration, dtype)[:, machine] * carries)
        return VirtualMachines(carries, work, np.array(date, dtype), np.array(shop.weight, dtype))

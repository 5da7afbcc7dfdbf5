"""The exhaustive oracle: dynamic programming over all subsets where a form is one order, or else branch and bound."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from orcp.compiled.kernels import Array
from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Form
from orcp.forms.network import Lists, Network
from orcp.forms.shop import ShopForm
from orcp.search.exhaustive import starts, subsets

_MOST_ITEMS, _MOST_MACHINES = 16, 16  # the tables have a cell for every subset
_LARGEST_CEILING = 2**56  # 16 machines times a value stay below `subsets.NEVER`
_NODES = 300_000  # beyond these the general solver is quicker


class Oracle:
    """It keeps its room to work in, so each thread needs one of its own."""

    def __init__(self) -> None:
        self._tables = np.zeros((3, 2**_MOST_ITEMS), np.int64)
        self._paid, self._spare = self._tables[0], self._tables[1:]
        depth = _MOST_ITEMS * _MOST_MACHINES + 2
        self._frames = np.zeros((depth, starts.frame_width(_MOST_ITEMS, _MOST_MACHINES)), np.int64)
        self._rows = np.zeros((depth, max(_MOST_ITEMS, _MOST_MACHINES)), np.int64)

    def optimum(self, form: Form, below: int) -> int | None:
        """The optimum of a feasible form if it is less than `below`, or else any value from `below` on.

        None if the form is too large, or preempts jobs on identical machines.
        """
        if (
            not 0 < form.size <= _MOST_ITEMS
            or form.ceiling >= _LARGEST_CEILING
            or getattr(form, "machines", 1) > _MOST_MACHINES
        ):
            return None
        if isinstance(form, CoverForm):
            nothing = [0] * form.size
            items = _array(form.cost, _masks(form.after_all), nothing, nothing)
            return subsets.best_order(items, _array(_masks(form.members), form.need, form.weight), self._paid)
        below = min(below, form.ceiling + 1)
        found = self._of_shop(form, below) if isinstance(form, ShopForm) else self._of_jobs(form, below)
        return None if found == starts.UNKNOWN else found

    def _of_shop(self, shop: ShopForm, below: int) -> int:
        duration, release, weight = _array(*shop.duration), _array(*shop.release), np.array(shop.weight, np.int64)
        preemptive = subsets.best_shop_order(duration, release, weight, self._paid, self._spare)
        if preemptive >= below or not shop.is_nonpreemptive:
            return preemptive
        return starts.best_nonpreemptive_shop(duration, release, weight, below, _NODES, self._frames, self._rows)

    def _of_jobs(self, jobs: Network, below: int) -> int:
        if jobs.preemption != "none":
            return starts.UNKNOWN
        conditions = _masks(jobs.after_all), _masks(jobs.after_any), jobs.need
        if jobs.is_sequencing:
            each_alone = _array([1 << job for job in range(jobs.size)], [1] * jobs.size, jobs.weight)
            return subsets.best_order(_array(jobs.duration, *conditions), each_alone, self._paid)
        rows = _array(jobs.duration, jobs.weight, jobs.release, *conditions)
        return starts.best_schedule(rows, jobs.machines, jobs.makespan, below, _NODES, self._frames, self._rows)


def _array(*rows: Sequence[int]) -> Array:
    return np.array(rows, np.int64)


@lru_cache(2**16)
def _mask(items: tuple[int, ...]) -> int:
    return sum(1 << item for item in items)


def _masks(lists: Lists) -> list[int]:
    return [_mask(tuple(items)) for items in lists]


def warm() -> None:
    oracle = Oracle()
    oracle.optimum(CoverForm([1], [()], [(0,)], [1], [1]), 9)
    oracle.optimum(ShopForm([[2]], [[1]], [1], 1, False), 9)
    oracle.optimum(Network([1], [1], [1], [()], [()], [0]), 9)

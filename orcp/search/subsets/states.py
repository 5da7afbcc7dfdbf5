"""What a problem supplies to the dynamic program: states, transitions, a bound and dominance."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from orcp.forms.arrays import Array
from orcp.problems.clock import Clock
from orcp.search.subsets.dominance import cheapest, soonest_or_cheapest
from orcp.search.subsets.effort import Effort

_FLOAT_SLACK = 1e-11  # of the ceiling: far above the rounding error of a bound in double precision


@dataclass
class States:
    """A row for each state. Costs, times and bounds are exact integers."""

    key: Array  # bit masks, 64 items a word
    cost: Array  # paid so far
    times: Array  # when the machines are free, where the key does not settle that
    last: Array  # the item added last; -1 at the root
    parent: Array  # row in the layer before
    bound: Array  # no completion of this state costs less in total

    def __len__(self) -> int:
        return len(self.cost)

    def __getitem__(self, rows: Array | slice) -> "States":
        return States(*(column[rows] for column in vars(self).values()))

    @staticmethod
    def joined(batches: Sequence["States"]) -> "States":
        return States(*(np.concatenate(columns) for columns in zip(*(vars(b).values() for b in batches))))

    @property
    def row_bytes(self) -> int:
        boxed = 48 * (2 + self.times.shape[1]) if self.cost.dtype == object else 0
        return boxed + sum(column[:1].nbytes for column in vars(self).values())


class Space(ABC):
    """One problem as a dynamic program, in the terms of decision diagram solvers such as ddo.

    - *State:* a set of the `size` items, its cost, and `clocks` times. The first is `root`.
    - *Transition:* one more item. `transition` may leave one out for two reasons only: no optimal order takes it, or
      from every state some best continuation remains. Dominance is sound beside both.
    - *Bound:* `bound` never exceeds what is still to pay, and `sharpen` improves it.
    - *Dominance:* of two states with one set the cheaper wins, after it has paid `delay_rate` for being later.
    """

    size: int
    batch: int  # states to handle in one numpy pass
    clocks = 0

    def __init__(self, size: int, ceiling: int, numbers_per_state: int) -> None:
        self.size, self.numbers_per_state = size, numbers_per_state
        self.batch = max(1, min(4096, 400_000 // max(1, numbers_per_state)))
        # Python integers, slowly, where 64 bits might not do.
        self.integers: type = np.int64 if ceiling < 2**52 else object
        self.effort = Effort(self.integers is object)
        self._slack = _FLOAT_SLACK * ceiling

    def root(self) -> States:
        key = np.zeros((1, -(-self.size // 64)), np.uint64)
        zero: Array = np.zeros(1, self.integers)
        nobody = np.full(1, -1, np.int32)
        return States(key, zero, np.zeros((1, self.clocks), self.integers), nobody, nobody, zero.copy())

    def sharpen(self, width: int, plan: Sequence[int], clock: Clock) -> None:  # noqa: B027
        """Spend time on better bounds, in proportion to a pass of this width. `plan` is the best so far."""

    @abstractmethod
    def transition(self, states: States, cutoff: int) -> States:
        """The successors that may cost less than `cutoff`, each with a quick bound."""

    @abstractmethod
    def bound(self, states: States) -> Array:
        """A lower bound on what is still to pay, as floats."""

    def undominated(self, states: States) -> States:
        """Of one or more states in the same layer."""
        if not self.clocks:
            return states[cheapest(states.key, states.cost)]
        return states[soonest_or_cheapest(states.key, states.cost, states.times, self.delay_rate(states))]

    def finished(self, states: States) -> Array:
        """Which states have nothing left to pay."""
        found: Array = np.bitwise_count(states.key).sum(axis=1) == self.size
        return found

    def delay_rate(self, states: States) -> Array:
        """What it costs at most to put everything after a state off by one unit of time."""
        raise NotImplementedError

    @abstractmethod
    def plan(self, path: Array) -> list[int]:
        """The plan for a path of keys from the root to a finished state."""

    def members(self, key: Array) -> Array:
        """A row of Booleans for each key."""
        octets = np.ascontiguousarray(key, "<u8").view(np.uint8)
        return np.unpackbits(octets, axis=1, count=self.size, bitorder="little").view(bool)

    def added(self, key: Array, items: Array) -> Array:
        """Sets one more bit in each row of `key`, in place."""
        bits = np.uint64(1) << (items % 64).astype(np.uint64)
        key[np.arange(len(key)), items // 64] |= bits
        return key

    def children(self, states: States, rows: Array, items: Array, cost: Array, bound: Array) -> States:
        bound = np.maximum(np.maximum(bound, cost), states.bound[rows])
        key = self.added(states.key[rows], items)
        return States(key, cost, states.times[rows], items.astype(np.int32), rows.astype(np.int32), bound)

    def items_along(self, path: Array) -> list[int]:
        sets = self.members(path)
        items: list[int] = (sets[1:] & ~sets[:-1]).argmax(axis=1).tolist()
        return items

    def rounded(self, bounds: Array) -> Array:
        """Floating-point bounds as integers, less an allowance that is far above their rounding error."""
        safe: Array = np.ceil(np.maximum(bounds - self._slack, 0))
        return (
            np.array([int(value) for value in safe.flat], object).reshape(safe.shape)
            if self.integers is object
            else safe.astype(np.int64)
        )

    def exact(self, values: Array) -> Array:
        """Whole numbers that were computed in `summable` arrays, as integers."""
        return values.astype(self.integers)

    def summable(self, values: object) -> Array:
        """Whole numbers in the fastest type whose sums and products are exact up to the ceiling."""
        return np.array(values, object if self.integers is object else np.float64)

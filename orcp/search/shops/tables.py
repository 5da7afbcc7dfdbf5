"""States as rows of integers, and hash tables that keep the cheapest state of each key."""

from typing import NamedTuple

import numpy as np

from orcp.compiled.intrinsics import prefetch
from orcp.compiled.kernels import Array, inner, kernel
from orcp.compiled.running import in_threads

# The columns of a state. Its link is its parent's row times the number of jobs, plus the job that it placed.
SPENT, OWED, LINK, KEY = range(4)
_EMPTY = -1
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_SLOTS_A_STATE = 4  # in a new table. It is rebuilt when half of them are taken
_AHEAD = 12  # states between asking for a slot, asking for its row, and using both


@kernel
def _find_homes(states: Array, words: int, slots: Array, homes: Array) -> None:
    """The slot at which the search for each key begins. Each row ends with its key."""
    for number in range(len(states)):
        digest = np.uint64(0)
        for column in range(states.shape[1] - words, states.shape[1]):
            digest = (digest ^ np.uint64(states[number, column])) * _GOLDEN
            digest ^= digest >> np.uint64(32)
        fraction = (digest * _GOLDEN) >> np.uint64(32)  # of 2^32
        homes[number] = (fraction * np.uint64(len(slots))) >> np.uint64(32)


@inner
def _look_ahead(homes: Array, number: int, rows: Array, slots: Array) -> None:
    if number + 2 * _AHEAD < len(homes):
        prefetch(slots, homes[number + 2 * _AHEAD])
        prefetch(rows, (slots[homes[number + _AHEAD]] + 1) * rows.shape[1] - 1)


@inner
def _slot_of(state: Array, slot: int, rows: Array, slots: Array) -> int:
    """Where its key is, or else where it belongs, from its home on."""
    while slots[slot] != _EMPTY:
        row, differences = rows[slots[slot]], 0
        for word in range(1, len(state) - KEY + 1):
            differences |= row[len(row) - word] ^ state[len(state) - word]
        if not differences:
            break
        slot = slot + 1 if slot + 1 < len(slots) else 0
    return slot


@inner
def _copy(source: Array, target: Array) -> None:
    for column in range(len(source)):
        target[column] = source[column]


@kernel
def _index(homes: Array, slots: Array) -> None:
    for row in range(len(homes)):
        slot = homes[row]
        while slots[slot] != _EMPTY:
            slot = slot + 1 if slot + 1 < len(slots) else 0
        slots[slot] = row


@kernel
def _insert(states: Array, homes: Array, radius: int, rows: Array, count: int, slots: Array) -> int:
    """Two states with one key have the same future, and the one that has spent less also owes less."""
    for number in range(len(states)):
        _look_ahead(homes, number, rows, slots)
        state = states[number]
        if state[SPENT] >= radius:
            continue
        slot = _slot_of(state, homes[number], rows, slots)
        if slots[slot] == _EMPTY:
            slots[slot] = count
            _copy(state, rows[count])
            count += 1
        elif state[SPENT] < rows[slots[slot], SPENT]:
            _copy(state[:KEY], rows[slots[slot]])
    return count


@kernel
def _drop_known(states: Array, homes: Array, radius: int, rows: Array, slots: Array) -> int:
    """Moves to the front the states with new keys. The others replace their rows where they have spent less."""
    count = 0
    for number in range(len(states)):
        _look_ahead(homes, number, rows, slots)
        state = states[number]
        row = slots[_slot_of(state, homes[number], rows, slots)]
        if row == _EMPTY and state[SPENT] < radius:
            _copy(state, states[count])
            count += 1
        elif row != _EMPTY and state[SPENT] < rows[row, SPENT]:
            _copy(state[:KEY], rows[row])
    return count


@kernel
def _best_meeting(states: Array, homes: Array, gap: int, rows: Array, slots: Array) -> tuple[int, int, int]:
    link = partner = _EMPTY
    for number in range(len(states)):
        _look_ahead(homes, number, rows, slots)
        state = states[number]
        row = slots[_slot_of(state, homes[number], rows, slots)]
        if row != _EMPTY and state[SPENT] + rows[row, SPENT] < gap:
            gap, link, partner = state[SPENT] + rows[row, SPENT], state[LINK], row
    return gap, link, partner


@kernel
def _keep(states: Array, cut: int, ties: int) -> int:
    """Moves to the front the states that have spent less than `cut`, and so many that have spent just that."""
    count = 0
    for number in range(len(states)):
        spent = states[number, SPENT]
        if spent == cut:
            ties -= 1
        if spent < cut or (spent == cut and ties >= 0):
            _copy(states[number], states[count])
            count += 1
    return count


@kernel
def _fold(states: Array, least: Array, ever: Array) -> None:
    for number in range(len(states)):
        state = states[number]
        least[SPENT], least[OWED] = min(least[SPENT], state[SPENT]), min(least[OWED], state[OWED])
        for word in range(KEY, len(state)):
            least[word] &= state[word]
            ever[word] |= state[word]


def extremes(states: Array) -> tuple[Array, Array]:
    """Two states: one with the least of each price and the jobs of all keys, and one with the jobs of any key."""
    least, ever = states[0].copy(), states[0].copy()
    _fold(states, least, ever)
    return least, ever


def _homes(states: Array, words: int, slots: Array) -> Array:
    homes = np.empty(len(states), np.int64)
    _find_homes(states, words, slots, homes)
    return homes


def _slots_for(rows: Array, words: int, room: int) -> Array:
    slots = np.full(_SLOTS_A_STATE * room, _EMPTY, np.int32)
    _index(_homes(rows, words, slots), slots)
    return slots


class StateTable:
    """Gathers the states that have spent less than `radius`, and lowers that rather than outgrow its width."""

    def __init__(self, columns: int, radius: int, width: int, expected: int, batch: int) -> None:
        self.radius, self._width, self._batch = radius, width, batch
        self._count = 0
        self._rows = np.empty((width + width // 2 + batch, columns), np.int64)
        self._reindex(expected)

    @property
    def states(self) -> Array:
        return self._rows[: self._count]

    def add(self, states: Array) -> None:
        """At most a batch of them."""
        if 2 * (self._count + len(states)) > len(self._slots):
            self._reindex(self._count + len(states))
        homes = _homes(states, states.shape[1] - KEY, self._slots)
        self._count = _insert(states, homes, self.radius, self._rows, self._count, self._slots)
        if self._is_overfull:
            self._thin()
            self._reindex(self._count)

    def absorb(self, other: "StateTable", threads: int, is_last: bool) -> None:
        """The other's keys are distinct, so no two threads write to one row. After the last, nothing can be added."""
        self.radius = min(self.radius, other.radius)
        for new in in_threads(self._new_among, np.array_split(other.states, threads), threads):
            for first in range(0, len(new), self._batch):
                batch = new[first : first + self._batch]
                self._rows[self._count : self._count + len(batch)] = batch
                self._count += len(batch)
                if self._is_overfull:
                    self._thin()
        if not is_last:
            self._reindex(self._count + 1)

    def _new_among(self, states: Array) -> Array:
        homes = _homes(states, states.shape[1] - KEY, self._slots)
        return states[: _drop_known(states, homes, self.radius, self._rows, self._slots)]

    @property
    def _is_overfull(self) -> bool:
        return self._count > self._width + self._width // 2

    def _thin(self) -> None:
        """States that tie with the new radius fill what is left of the width, so that a beam never runs dry."""
        spent = self.states[:, SPENT]
        cut = int(np.partition(spent, self._width)[self._width])
        self.radius = min(self.radius, cut)
        self._count = _keep(self.states, cut, self._width - int(np.count_nonzero(spent < cut)))

    def _reindex(self, room: int) -> None:
        self._slots: Array = np.empty(0)  # the old ones go before the new ones come
        self._slots = _slots_for(self.states, self._rows.shape[1] - KEY, room)


def for_meeting(states: Array) -> Array:
    """All that the other direction needs of a layer: the spending and the keys."""
    return states.take([SPENT, *range(KEY, states.shape[1])], axis=1)


class Meeting(NamedTuple):
    """A whole order: a state of the front, and its partner with the same key in the back."""

    excess: int
    link: int  # of the state
    partner: int  # its row


class OppositeLayer:
    """A layer of the other direction, from `for_meeting`."""

    def __init__(self, rows: Array) -> None:
        self._rows, self._slots = rows, _slots_for(rows, rows.shape[1] - 1, len(rows))
        self.least = int(rows[:, SPENT].min())

    def best_meeting(self, states: Array, gap: int) -> Meeting:
        """Its excess is `gap` if there is none below that."""
        homes = _homes(states, states.shape[1] - KEY, self._slots)
        return Meeting(*_best_meeting(states, homes, gap, self._rows, self._slots))

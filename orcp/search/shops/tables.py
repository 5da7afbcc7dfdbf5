"""States as rows of integers, and hash tables that keep the cheapest state of each key."""

import numpy as np

from orcp.compiled.kernels import Array, inner, kernel

# The columns of a state. Its link is its parent's row times the number of jobs, plus the job that it placed.
SPENT, OWED, LINK, KEY = range(4)
_EMPTY = -1
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_SLOTS_A_STATE = 3


@inner
def _home(key: Array, slots: Array) -> int:
    digest = np.uint64(0)
    for word in range(len(key)):
        digest = (digest ^ np.uint64(key[word])) * _GOLDEN
        digest ^= digest >> np.uint64(32)
    return int(np.int64((digest * _GOLDEN >> np.uint64(32)) * np.uint64(len(slots)) >> np.uint64(32)))


@inner
def _slot_of(key: Array, rows: Array, slots: Array) -> int:
    """Where the key is, or else where it belongs. Each row ends with its key."""
    slot, first = _home(key, slots), rows.shape[1] - len(key)
    while slots[slot] != _EMPTY:
        differences = 0
        for word in range(len(key)):
            differences |= rows[slots[slot], first + word] ^ key[word]
        if not differences:
            break
        slot = slot + 1 if slot + 1 < len(slots) else 0
    return slot


@kernel
def _index(rows: Array, words: int, slots: Array) -> None:
    for row in range(len(rows)):
        slot = _home(rows[row][-words:], slots)
        while slots[slot] != _EMPTY:
            slot = slot + 1 if slot + 1 < len(slots) else 0
        slots[slot] = row


@kernel
def _insert(states: Array, radius: int, rows: Array, count: int, slots: Array) -> int:
    """Two states with one key have the same future, and the one that has spent less also owes less."""
    for number in range(len(states)):
        state = states[number]
        if state[SPENT] >= radius:
            continue
        slot = _slot_of(state[KEY:], rows, slots)
        if slots[slot] == _EMPTY:
            slots[slot] = count
            count += 1
        elif rows[slots[slot], SPENT] <= state[SPENT]:
            continue
        row = rows[slots[slot]]
        for column in range(len(row)):
            row[column] = state[column]
    return count


@kernel
def _best_meeting(states: Array, gap: int, rows: Array, slots: Array) -> tuple[int, int, int]:
    link = partner = _EMPTY
    for number in range(len(states)):
        state = states[number]
        row = slots[_slot_of(state[KEY:], rows, slots)]
        if row != _EMPTY and state[SPENT] + rows[row, SPENT] < gap:
            gap, link, partner = state[SPENT] + rows[row, SPENT], state[LINK], row
    return gap, link, partner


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


def _slots_for(rows: Array, words: int, room: int) -> Array:
    slots = np.full(_SLOTS_A_STATE * room, _EMPTY, np.int32)
    _index(rows, words, slots)
    return slots


class Table:
    """Gathers the states that have spent less than `radius`, and lowers that rather than outgrow its width."""

    def __init__(self, columns: int, radius: int, width: int, expected: int, batch: int) -> None:
        self.radius, self.batch, self._width, self._count = radius, batch, width, 0
        self._rows = np.empty((width + width // 2 + batch, columns), np.int64)
        self._reindex(expected)

    @property
    def states(self) -> Array:
        return self._rows[: self._count]

    def add(self, states: Array) -> None:
        """At most a batch of them."""
        if 3 * (self._count + len(states)) > 2 * len(self._slots):
            self._reindex(self._count + len(states))
        self._count = _insert(states, self.radius, self._rows, self._count, self._slots)
        if self._count > self._width + self._width // 2:
            self._thin()

    def _thin(self) -> None:
        """States that tie with the new radius fill what is left of the width, so that a beam never runs dry."""
        spent = self.states[:, SPENT]
        self.radius = min(self.radius, cut := int(np.partition(spent, self._width)[self._width]))
        kept = spent < cut
        kept[np.flatnonzero(spent == cut)[: self._width - np.count_nonzero(kept)]] = True
        self._rows[: self._width] = self.states.compress(kept, axis=0)
        self._count = self._width
        self._reindex(self._width)

    def _reindex(self, room: int) -> None:
        self._slots = _slots_for(self.states, self._rows.shape[1] - KEY, room)


def for_meeting(states: Array) -> Array:
    """All that the other side needs of a layer: the spending and the keys."""
    return states.take([SPENT, *range(KEY, states.shape[1])], axis=1)


class Opposite:
    """A layer of the other side, from `for_meeting`."""

    def __init__(self, rows: Array) -> None:
        self._rows, self._slots = rows, _slots_for(rows, rows.shape[1] - 1, len(rows))
        self.least = int(rows[:, SPENT].min())

    def best_meeting(self, states: Array, gap: int) -> tuple[int, int, int]:
        """The least excess of a state with its partner here, or `gap`; the state's link; and the partner's row."""
        return _best_meeting(states, gap, self._rows, self._slots)

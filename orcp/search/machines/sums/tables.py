"""Each job's cheapest start from each cell on, as tables that are made on first use.

A job's cost depends on the state only through what its rows lack. That is written exactly into a *signature* of a few
words, under which its table is kept.
"""

from typing import NamedTuple

import numpy as np

from orcp.compiled.intrinsics import trailing_zeros
from orcp.compiled.kernels import Array, hashed, inner, row
from orcp.forms.arrays import NetworkArrays
from orcp.search.machines.jobs import Jobs
from orcp.search.machines.states import NEVER, finished_word
from orcp.search.machines.sums.prices import Grid, Prices, Windows, corner_from, cost_alone, price, start_cost

_SLOTS = 2**17
_USED, _COUNT, STEPS = range(3)  # the entries of a tally: of the pool, of tables, and the work done


class Signatures(NamedTuple):
    """Where each row is noted: by its owner, as the number of finished options; by each option, as a bit once met."""

    first_word: Array  # of each job
    owner_word: Array
    owner_unit: Array
    option_word: Array  # for each entry of the rows' options
    option_unit: Array

    @staticmethod
    def of(rows: NetworkArrays) -> "Signatures":
        used = [0] * len(rows.duration)  # bits

        def field(job: int, bits: int) -> int:
            start = used[job] if used[job] % 64 + bits < 64 else -(-used[job] // 64) * 64
            used[job] = start + bits
            return start

        owner = [field(job, need.bit_length()) for job, need in zip(rows.owner.tolist(), rows.need.tolist())]
        option = [field(job, 1) for job in rows.options.entry.tolist()]
        first = np.concatenate([[0], np.cumsum(-(-np.array(used) // 64))])
        owner_word, owner_bit = np.divmod(np.array(owner, np.int64), 64)
        option_word, option_bit = np.divmod(np.array(option, np.int64), 64)
        by_owner = first[rows.owner] + owner_word, 1 << owner_bit
        return Signatures(first, *by_owner, first[rows.options.entry] + option_word, 1 << option_bit)


class Relaxation(NamedTuple):
    rows: NetworkArrays
    signatures: Signatures
    prices: Prices
    windows: Windows


class Tables(NamedTuple):
    """One thread's. Like a `Cursor`, it is carried from state to state."""

    finished: Array
    lack: Array  # of each row
    signature: Array
    current: Array  # where each job's table begins in the pool; 0 if that has to be looked up
    slots: Array  # a hash table of places in the pool
    pool: Array  # for each table: its job, its signature, and its entries
    tally: Array
    reserve: int  # room for a table of every job
    paid: Array  # room for two curves
    earned: Array

    @staticmethod
    def of(rows: NetworkArrays, signatures: Signatures, grid: Grid, memory: int) -> "Tables":
        size, words = len(rows.duration), int(signatures.first_word[-1])
        reserve = size * (grid.cells + 2) + words + 1
        return Tables(
            finished=np.zeros(size // 64 + 1, np.int64),
            lack=rows.need.copy(),
            signature=np.zeros(words, np.int64),
            current=np.zeros(size, np.int64),
            slots=np.zeros(max(_SLOTS, 8 << size.bit_length()), np.int32),
            pool=np.empty(2 * reserve + memory // 8, np.int64),
            tally=np.array([1, 0, 0]),
            reserve=reserve,
            paid=np.zeros(2 * grid.periods + 2, np.int64),
            earned=np.zeros(2 * grid.periods + 2, np.int64),
        )

    def invalidate(self) -> None:
        """For other prices or windows. It counts as full, and so is emptied before its next use."""
        self.tally[_COUNT] = len(self.slots)


@inner
def turn_to(jobs: Jobs, relaxation: Relaxation, tables: Tables, state: Array) -> None:
    is_crowded = 2 * (tables.tally[_COUNT] + len(tables.current)) > len(tables.slots)
    if is_crowded or tables.tally[_USED] + tables.reserve > len(tables.pool):
        tables.slots[:] = 0
        tables.current[:] = 0
        tables.tally[_USED], tables.tally[_COUNT] = 1, 0
    for word in range(len(tables.finished)):
        wanted = finished_word(jobs, state, word)
        changed, tables.finished[word] = wanted ^ tables.finished[word], wanted
        while changed:
            bit = trailing_zeros(changed)
            changed &= changed - 1
            _count(relaxation, tables, 64 * word + bit, 1 if (wanted >> bit) & 1 else -1)


@inner
def _count(relaxation: Relaxation, tables: Tables, job: int, sign: int) -> None:
    """The job becomes finished, or unfinished."""
    rows, signatures = relaxation.rows, relaxation.signatures
    for served in row(rows.served, job):
        without_it = tables.lack[served] + (sign < 0)
        tables.lack[served] -= sign
        if without_it > 0:
            tables.signature[signatures.owner_word[served]] += sign * signatures.owner_unit[served]
            tables.current[rows.owner[served]] = 0
        if without_it == 1:
            for entry in range(rows.options.start[served], rows.options.start[served + 1]):
                tables.signature[signatures.option_word[entry]] ^= signatures.option_unit[entry]
                tables.current[rows.options.entry[entry]] = 0


@inner
def cell_range(relaxation: Relaxation, job: int) -> tuple[int, int]:
    """The cells of a job's first and last entry. The last is for just the cell's first moment, or for all after it."""
    grid, windows = relaxation.prices.grid, relaxation.windows
    last = min(-(-windows.latest[job] >> grid.cell_bits), grid.periods << (grid.period_bits - grid.cell_bits))
    return min(windows.earliest[job] >> grid.cell_bits, last), last


@inner
def least_cost(relaxation: Relaxation, tables: Tables, job: int, time: int) -> int:
    """At most the cost of any start in the job's window from `time` on. The window must not have closed."""
    bits, (first, last) = relaxation.prices.grid.cell_bits, cell_range(relaxation, job)
    cell = max(first, time >> bits)
    if cell >= last:  # beyond the last price a cost only rises
        start = max(time, relaxation.windows.earliest[job])
        return start_cost(relaxation.rows, relaxation.prices, tables.lack, job, start)
    if not tables.current[job]:
        tables.current[job] = _table_for(relaxation, tables, job)
    entry = np.uint64(tables.current[job] + cell - first)
    least, later = tables.pool[entry], tables.pool[entry + np.uint64(1)]
    if least == later or time <= max(cell << bits, relaxation.windows.earliest[job]):
        return int(least)
    return int(min(later, least_in_cell(relaxation, tables, job, time)))


@inner
def least_in_cell(relaxation: Relaxation, tables: Tables, job: int, time: int) -> int:
    """From `time` to the last moment of its cell."""
    rows, prices, least = relaxation.rows, relaxation.prices, NEVER
    last = time | ((1 << prices.grid.cell_bits) - 1)
    for start in time, min(last, corner_from(prices.grid, rows.duration[job], time)), last:
        least = min(least, start_cost(rows, prices, tables.lack, job, start))
    return least


@inner
def _table_for(relaxation: Relaxation, tables: Tables, job: int) -> int:
    first_word, pool = relaxation.signatures.first_word, tables.pool
    signature = tables.signature[first_word[job] : first_word[job + 1]]
    digest = hashed(np.uint64(0), job + 1)
    for word in signature:
        digest = hashed(digest, word)
    slot = np.int64(digest >> np.uint64(33)) & (len(tables.slots) - 1)
    while tables.slots[slot]:
        place = np.int64(tables.slots[slot])
        differences = pool[place] ^ job
        for number in range(0 if differences else len(signature)):
            differences |= pool[place + 1 + number] ^ signature[number]
        if not differences:
            return int(place + 1 + len(signature))
        slot = (slot + 1) & (len(tables.slots) - 1)
    place = tables.slots[slot] = tables.tally[_USED]
    pool[place] = job
    for number in range(len(signature)):
        pool[place + 1 + number] = signature[number]
    begin = place + 1 + len(signature)
    tables.tally[_USED] = begin + _fill(relaxation, tables, job, pool[begin:])
    tables.tally[_COUNT] += 1
    return int(begin)


@inner
def _fill(relaxation: Relaxation, tables: Tables, job: int, table: Array) -> int:
    """Returns the number of entries."""
    rows, prices, lack = relaxation.rows, relaxation.prices, tables.lack
    tables.paid[:] = 0
    tables.earned[:] = 0
    for owned in row(rows.owned, job):
        _add(tables.paid, prices.rows[owned], lack[owned])
    for served in row(rows.served, job):
        _add(tables.earned, prices.rows[served], min(1, lack[served]))
    (first, last), bits, least = cell_range(relaxation, job), prices.grid.cell_bits, NEVER
    for cell in range(last, first - 1, -1):
        start = max(cell << bits, relaxation.windows.earliest[job])
        least = min(least, _summed_cost(relaxation, tables, job, start))
        corner = corner_from(prices.grid, rows.duration[job], start)
        if start < corner < (cell + 1) << bits and cell < last:
            least = min(least, _summed_cost(relaxation, tables, job, corner))
        table[cell - first] = least
    tables.tally[STEPS] += 3 * (last - first) + 100
    return last - first + 1


@inner
def _add(total: Array, curve: Array, times: int) -> None:
    if times > 0:
        for entry in range(len(total)):
            total[entry] += times * curve[entry]


@inner
def _summed_cost(relaxation: Relaxation, tables: Tables, job: int, start: int) -> int:
    """`start_cost`, from the curves that `_fill` has added up."""
    bits, end = relaxation.prices.grid.period_bits, start + relaxation.rows.duration[job]
    by_rows = price(tables.paid, bits, start) - price(tables.earned, bits, end)
    return cost_alone(relaxation.rows, relaxation.prices, job, start) + by_rows

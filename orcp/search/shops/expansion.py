"""Kernels that list the children of states.

All of a step's price but its makespans is a sum over the jobs before the cut. Neighbouring states differ in few
jobs, so a cursor carries those sums from each state to the next.
"""

from typing import NamedTuple

from numba.cpython.unsafe.numbers import trailing_zeros

from orcp.compiled.kernels import Array, inner, kernel
from orcp.search.shops.blocks import BLOCK, bits_below, larger, load, minus, plus, repeated, store, times
from orcp.search.shops.tables import KEY, LINK, OWED, SPENT


class Steps(NamedTuple):
    """The jobs that a layer may place, with a column for each. Rows are padded to whole blocks."""

    backward: bool
    lanes: int
    jobs: Array
    effect: Array  # what each job before the cut adds to a cursor's sums
    weights: Array  # on the makespan before the step, and on that after it
    ahead: Array  # how much later each lane ends after the step; hugely negative if it does not carry the job


class Cursor(NamedTuple):
    key: Array
    sums: Array  # each column's spending, each column's owing, each lane's end, each lane's number of jobs
    prices: Array  # room for what each column's makespans cost


@inner
def _move_to(cursor: Cursor, state: Array, effect: Array) -> None:
    sums = cursor.sums
    for word in range(len(cursor.key)):
        wanted = state[KEY + word]
        changed = cursor.key[word] ^ wanted
        cursor.key[word] = wanted
        while changed:
            bit = trailing_zeros(changed)
            changed &= changed - 1
            row, enters = (64 * word + bit) * len(sums), wanted >> bit & 1
            for entry in range(0, len(sums), BLOCK):
                old, change = load(sums, entry), load(effect, row + entry)
                store(sums, entry, plus(old, change) if enters else minus(old, change))


@inner
def _makespan(ends: Array, jobs_carried: Array) -> int:
    makespan = 0
    for lane in range(len(ends)):
        makespan = max(makespan, ends[lane] if jobs_carried[lane] else 0)
    return makespan


@inner
def _price_makespans(cursor: Cursor, steps: Steps) -> None:
    columns = len(cursor.prices)
    ends = cursor.sums[2 * columns :]
    makespan = _makespan(ends[: steps.lanes], ends[steps.lanes :])
    for column in range(0, columns, BLOCK):
        after = repeated(0 if steps.backward else makespan)
        for lane in range(len(steps.ahead)):
            after = larger(after, plus(repeated(ends[lane]), load(steps.ahead, lane * columns + column)))
        price = times(load(steps.weights, column), repeated(makespan))
        store(cursor.prices, column, plus(price, times(load(steps.weights, columns + column), after)))


@inner
def _affordable(cursor: Cursor, first: int, spendable: int, owable: int) -> int:
    """A bit for each of at most 64 columns."""
    columns, bits = len(cursor.prices), 0
    for column in range(first, min(first + 64, columns), BLOCK):
        price = load(cursor.prices, column)
        spent, owed = plus(price, load(cursor.sums, column)), plus(price, load(cursor.sums, columns + column))
        bits |= (bits_below(spent, repeated(spendable)) & bits_below(owed, repeated(owable))) << column - first
    return bits


@inner
def _write_children(parent: Array, link: int, steps: Steps, cursor: Cursor, limit: int, gap: int, rows: Array) -> int:
    prices, count = cursor.prices, 0
    spent, owed = cursor.sums, cursor.sums[len(prices) :]
    for first in range(0, len(prices), 64):
        bits = _affordable(cursor, first, limit - parent[SPENT], gap - parent[OWED])
        while bits:
            column = first + trailing_zeros(bits)
            if column >= len(steps.jobs):  # padding
                break
            bits &= bits - 1
            job, child = steps.jobs[column], rows[count]
            child[SPENT] = parent[SPENT] + prices[column] + spent[column]
            child[OWED] = parent[OWED] + prices[column] + owed[column]
            child[LINK] = link + job
            for word in range(len(cursor.key)):
                child[KEY + word] = cursor.key[word] ^ ((word == job >> 6) << (job & 63))
            count += 1
    return count


@kernel
def expand(
    layer: Array, first: int, last: int, steps: Steps, cursor: Cursor, limit: int, gap: int, children: Array
) -> tuple[int, int]:
    """Lists the children that spend less than `limit` and owe less than `gap`, while there is room.

    Returns the first state that it did not come to, and the number of children.
    """
    count = 0
    while first < last and count + len(steps.jobs) <= len(children):
        parent = layer[first]
        if parent[SPENT] < limit:
            _move_to(cursor, parent, steps.effect)
            _price_makespans(cursor, steps)
            count += _write_children(parent, first * len(steps.effect), steps, cursor, limit, gap, children[count:])
        first += 1
    return first, count

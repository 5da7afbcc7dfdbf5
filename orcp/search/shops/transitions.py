"""Kernels that list the children of states.

All of a transition's price but its makespans is a sum over the jobs before the cut. Neighbouring states differ in few
jobs, so a cursor carries those sums from each state to the next.
"""

from typing import NamedTuple

from orcp.compiled.intrinsics import trailing_zeros
from orcp.compiled.kernels import Array, inner, kernel
from orcp.compiled.vectors import INT64X8, below, larger, store
from orcp.search.shops.tables import KEY, LINK, OWED, SPENT

load, splat, LANES = INT64X8.load, INT64X8.splat, INT64X8.width
_VECTORS_A_WORD = 64 // LANES


class Transitions(NamedTuple):
    """The jobs that a layer may place, with a column for each. Rows are padded to whole vectors."""

    backward: bool
    machines: int  # virtual ones, here and below
    jobs: Array
    effect: Array  # what each job before the cut adds to a cursor's sums
    weights: Array  # on the makespan before the transition, and on that after it
    ahead: Array  # how much later each machine ends after it; hugely negative if it does not carry the job


class CutCursor(NamedTuple):
    key: Array
    sums: Array  # each column's spending, each column's owing, each machine's end, each machine's number of jobs
    prices: Array  # room for what each column's makespans cost


@inner
def _move_to(cursor: CutCursor, state: Array, effect: Array) -> None:
    sums = cursor.sums
    vectors = len(sums) // LANES
    for word in range(len(cursor.key)):
        wanted = state[KEY + word]
        changed = cursor.key[word] ^ wanted
        cursor.key[word] = wanted
        while changed:
            bit = trailing_zeros(changed)
            changed &= changed - 1
            row = (64 * word + bit) * vectors
            enters = (wanted >> bit) & 1
            for vector in range(vectors):
                old, change = load(sums, vector), load(effect, row + vector)
                store(sums, vector, old + change if enters else old - change)


@inner
def _makespan(ends: Array, jobs_carried: Array) -> int:
    makespan = 0
    for machine in range(len(ends)):
        makespan = max(makespan, ends[machine] if jobs_carried[machine] else 0)
    return makespan


@inner
def _price_makespans(cursor: CutCursor, transitions: Transitions) -> None:
    vectors = len(cursor.prices) // LANES
    ends = cursor.sums[2 * len(cursor.prices) :]
    before = _makespan(ends[: transitions.machines], ends[transitions.machines :])
    for vector in range(vectors):
        after = splat(0 if transitions.backward else before)
        for machine in range(len(transitions.ahead)):
            after = larger(after, load(transitions.ahead, machine * vectors + vector) + ends[machine])
        on_before, on_after = load(transitions.weights, vector), load(transitions.weights, vectors + vector)
        store(cursor.prices, vector, on_before * before + on_after * after)


@inner
def _affordable(cursor: CutCursor, word: int, spendable: int, owable: int) -> int:
    """A bit for each of the 64 columns from 64 * `word` on."""
    vectors = len(cursor.prices) // LANES
    first = word * _VECTORS_A_WORD
    bits = 0
    for vector in range(first, min(first + _VECTORS_A_WORD, vectors)):
        price = load(cursor.prices, vector)
        spent, owed = price + load(cursor.sums, vector), price + load(cursor.sums, vectors + vector)
        bits |= (below(spent, spendable) & below(owed, owable)) << (LANES * (vector - first))
    return bits


@inner
def _write_children(
    parent: Array, link: int, transitions: Transitions, cursor: CutCursor, limit: int, gap: int, rows: Array
) -> int:
    prices, count = cursor.prices, 0
    spent, owed = cursor.sums, cursor.sums[len(prices) :]
    for first in range(0, len(prices), 64):
        bits = _affordable(cursor, first // 64, limit - parent[SPENT], gap - parent[OWED])
        while bits:
            column = first + trailing_zeros(bits)
            if column >= len(transitions.jobs):  # padding
                break
            bits &= bits - 1
            job, child = transitions.jobs[column], rows[count]
            child[SPENT] = parent[SPENT] + prices[column] + spent[column]
            child[OWED] = parent[OWED] + prices[column] + owed[column]
            child[LINK] = link + job
            own_word, own_bit = job >> 6, 1 << (job & 63)
            for word in range(len(cursor.key)):
                child[KEY + word] = cursor.key[word] ^ (own_bit if word == own_word else 0)
            count += 1
    return count


@kernel
def expand(
    layer: Array,
    first: int,
    last: int,
    transitions: Transitions,
    cursor: CutCursor,
    limit: int,
    gap: int,
    children: Array,
) -> tuple[int, int]:
    """Lists the children that spend less than `limit` and owe less than `gap`, while there is room.

    Returns the first state that it did not come to, and the number of children.
    """
    count = 0
    while first < last and count + len(transitions.jobs) <= len(children):
        parent = layer[first]
        if parent[SPENT] < limit:
            _move_to(cursor, parent, transitions.effect)
            _price_makespans(cursor, transitions)
            count += _write_children(
                parent, first * len(transitions.effect), transitions, cursor, limit, gap, children[count:]
            )
        first += 1
    return first, count

"""The Lagrangian bound of a state, of each step from it, and of each start at the root."""

from typing import NamedTuple

import numpy as np

from orcp.compiled.intrinsics import trailing_zeros
from orcp.compiled.kernels import Array, inner, kernel
from orcp.forms.incumbent import Incumbent
from orcp.search.machines.beams import Expander
from orcp.search.machines.heads import Heads, find_heads
from orcp.search.machines.jobs import Jobs
from orcp.search.machines.moves import Moves, list_moves
from orcp.search.machines.states import (
    BOUND,
    COST,
    FREE,
    NEVER,
    NOBODY,
    PARENT,
    Cursor,
    free_times,
    holds,
    move_to,
    running_jobs,
    start_job,
    started_jobs,
)
from orcp.search.machines.sums.prices import Windows, earnings, price, start_cost
from orcp.search.machines.sums.sidney import Forest, find_leader
from orcp.search.machines.sums.tables import STEPS, Relaxation, Tables, least_cost, least_in_cell, turn_to

_STEPS_A_CHILD = 100


class _Room(NamedTuple):
    cursor: Cursor
    moves: Moves
    heads: Heads
    forest: Forest
    tables: Tables
    bounds: Array  # of each move


class SumExpander(Expander):
    def __init__(self, incumbent: Incumbent, jobs: Jobs, relaxation: Relaxation, tables: Tables) -> None:
        """It takes the tables over from any earlier one."""
        self._incumbent, self.jobs, self._relaxation = incumbent, jobs, relaxation
        tables.invalidate()
        bounds = np.zeros(jobs.timed, np.int64)
        self._room = _Room(Cursor.of(jobs), Moves.of(jobs), Heads.of(jobs), Forest.of(jobs), tables, bounds)

    def limit(self) -> int:
        return (self._incumbent.value - 1) * self._relaxation.prices.scale

    def expand(self, layer: Array, first: int, limit: int, steps: int, children: Array) -> tuple[int, int, int, int]:
        found = _expand(self.jobs, self._relaxation, self._room, layer, first, limit, steps, children)
        self._collect_steps()
        return found

    def bound(self, states: Array, steps: int) -> int:
        count = _bound(self.jobs, self._relaxation, self._room, states, steps)
        self._collect_steps()
        return count

    def _collect_steps(self) -> None:
        self.steps += int(self._room.tables.tally[STEPS])
        self._room.tables.tally[STEPS] = 0

    def narrowed(self, root: Array) -> tuple[int, Windows]:
        """The root's bound, and the windows without the starts that would lift it above the limit."""
        self.bound(root := root.copy(), NEVER)
        windows = Windows(*(times.copy() for times in self._relaxation.windows))
        if (slack := self.limit() - int(root[0, BOUND])) >= 0:
            _narrow(self.jobs, self._relaxation, self._room, root[0], slack, windows)
        return int(root[0, BOUND]), windows


@inner
def _look_at(jobs: Jobs, relaxation: Relaxation, room: _Room, state: Array) -> None:
    """Sets the tables and the heads. On one machine, heads add too little to be worth finding."""
    turn_to(jobs, relaxation, room.tables, state)
    if jobs.machines > 1:
        move_to(jobs, room.cursor, state)
        find_heads(jobs, room.cursor, state, relaxation.windows.earliest, room.heads)
    else:
        room.heads.start[:] = room.heads.opening[0] = state[FREE]
    room.tables.tally[STEPS] += _STEPS_A_CHILD + 3 * len(jobs.topological)


@inner
def _refund(relaxation: Relaxation, heads: Heads, time: int) -> int:
    """All that the machines can earn, if none is used before `time`."""
    refund = 0
    for opening in heads.opening:
        refund += price(relaxation.prices.machine, relaxation.prices.grid.cell_bits, max(opening, time))
    return refund


@inner
def _state_bound(jobs: Jobs, relaxation: Relaxation, room: _Room, state: Array) -> int:
    _look_at(jobs, relaxation, room, state)
    free, running, started = free_times(jobs, state), running_jobs(jobs, state), started_jobs(jobs, state)
    bound = relaxation.prices.scale * state[COST] - _refund(relaxation, room.heads, 0)
    for machine in range(jobs.machines):
        if running[machine] != NOBODY:
            bound -= earnings(relaxation.rows, relaxation.prices, room.tables.lack, running[machine], free[machine])
    for word in range(len(started)):
        left = ~started[word]
        while left:
            job = 64 * word + trailing_zeros(left)
            if job >= len(jobs.topological):
                break
            left &= left - 1
            if room.heads.start[job] > relaxation.windows.latest[job]:
                return NEVER
            bound += least_cost(relaxation, room.tables, job, room.heads.start[job])
    return int(bound)


@kernel
def _bound(jobs: Jobs, relaxation: Relaxation, room: _Room, states: Array, steps: int) -> int:
    count = 0
    while count < len(states) and room.tables.tally[STEPS] < steps:
        states[count, BOUND] = _state_bound(jobs, relaxation, room, states[count])
        count += 1
    return count


@inner
def _bound_moves(jobs: Jobs, relaxation: Relaxation, room: _Room, state: Array, count: int, limit: int) -> None:
    """The state's bound rises by the move's reduced cost, and by the idle time before it that is no longer refunded."""
    _look_at(jobs, relaxation, room, state)
    windows, with_refund, is_any_left = relaxation.windows, state[BOUND] + _refund(relaxation, room.heads, 0), False
    for move in range(count):
        job, start = room.moves.job[move], room.moves.start[move]
        room.bounds[move] = NEVER
        if windows.earliest[job] <= start <= windows.latest[job]:
            cost = start_cost(relaxation.rows, relaxation.prices, room.tables.lack, job, start)
            reduced = cost - least_cost(relaxation, room.tables, job, room.heads.start[job])
            room.bounds[move] = with_refund + reduced - _refund(relaxation, room.heads, start)
            is_any_left |= room.bounds[move] <= limit
    # In a cover nearly every element has many sets that may wait for it, and the rule would bar nothing.
    suits_sidney = jobs.machines == 1 and jobs.is_acyclic and len(jobs.topological) <= 2 * jobs.timed
    if is_any_left and suits_sidney and state[FREE] >= jobs.last_release:
        leader = find_leader(jobs, room.cursor, room.moves.job[:count], room.forest)
        room.tables.tally[STEPS] += 8 * len(jobs.topological)
        for move in range(count):
            if room.moves.job[move] != leader and room.forest.surplus[room.moves.job[move]] <= 0:
                room.bounds[move] = NEVER


@kernel
def _expand(
    jobs: Jobs, relaxation: Relaxation, room: _Room, layer: Array, first: int, limit: int, steps: int, children: Array
) -> tuple[int, int, int, int]:
    count, best, best_row = 0, NEVER, 0
    while first < len(layer) and count + jobs.timed <= len(children) and room.tables.tally[STEPS] < steps:
        state = layer[first]
        moves, objective = list_moves(jobs, room.cursor, state, room.moves)
        if objective < best:
            best, best_row = objective, first
        _bound_moves(jobs, relaxation, room, state, moves, limit)
        for move in range(moves):
            if room.bounds[move] <= limit:
                child = children[count]
                start_job(jobs, room.cursor, state, room.moves.job[move], room.moves.start[move], child)
                child[BOUND], child[PARENT] = room.bounds[move], first
                room.tables.tally[STEPS] += _STEPS_A_CHILD
                count += 1
        first += 1
    return first, count, best, best_row


@kernel
def _narrow(jobs: Jobs, relaxation: Relaxation, room: _Room, root: Array, slack: int, narrow: Windows) -> None:
    """Reduced-cost fixing. The room is at the root."""
    cell = 1 << relaxation.prices.grid.cell_bits
    for job in range(len(jobs.topological)):
        if holds(started_jobs(jobs, root), job):
            continue
        first, last = max(room.heads.start[job], narrow.earliest[job]), narrow.latest[job]
        dearest = least_cost(relaxation, room.tables, job, first) + slack
        while first < last and least_in_cell(relaxation, room.tables, job, first) > dearest:
            first = min(last, (first | (cell - 1)) + 1)
        narrow.earliest[job] = first
        while first < last:  # the least cost from a time on never falls, so bisect
            middle = (first + last + 1) // 2
            if least_cost(relaxation, room.tables, job, middle) > dearest:
                last = middle - 1
            else:
                first = middle
        narrow.latest[job] = last

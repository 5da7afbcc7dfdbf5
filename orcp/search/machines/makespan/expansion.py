"""The states from which a target may still be met, and which of them look best."""

from typing import NamedTuple

import numpy as np

from orcp.compiled.kernels import Array, inner, kernel, zeros
from orcp.forms.network import Network
from orcp.forms.timeline import earliest
from orcp.search.machines.beams import Expander
from orcp.search.machines.heads import Heads, find_heads
from orcp.search.machines.jobs import Jobs
from orcp.search.machines.makespan.energy import INFEASIBLE, find_deadlines, list_unstarted, spare_time
from orcp.search.machines.makespan.packing import Bins, may_fit
from orcp.search.machines.moves import Moves, list_moves
from orcp.search.machines.states import BOUND, COST, NEVER, PARENT, Cursor, move_to, start_job

_WORTH_OF_SPARE_TIME = 4  # against the tails that are left
_STEPS_A_PACKING_STEP = 3


class _Room(NamedTuple):
    cursor: Cursor
    moves: Moves
    heads: Heads
    bins: Bins
    by_length: Array  # the jobs that have one, longest first
    tail: Array
    deadline: Array
    unstarted: Array
    capacity: Array


def _tails(network: Network) -> Array:
    """How much is likely to follow each job's start. One option among many counts for little."""
    tail = [0] * network.size
    for job in reversed(earliest(network).finished):
        by_options = (
            tail[later] * network.need[later] // len(network.after_any[later]) for later in network.or_successors[job]
        )
        tail[job] = network.duration[job] + max(
            [0, *by_options, *(tail[later] for later in network.and_successors[job])]
        )
    return np.array(tail, np.int64)


class MakespanExpander(Expander):
    """A state's BOUND is only a score here: the tails that it leaves, less its spare time. Or NEVER."""

    target = packing_steps = 0

    def __init__(self, network: Network, jobs: Jobs) -> None:
        self.jobs, by_length = jobs, np.argsort(-jobs.network.duration, kind="stable")[: jobs.timed]
        shared = Cursor.of(jobs), Moves.of(jobs), Heads.of(jobs), Bins.of(jobs.machines), by_length, _tails(network)
        scratch = zeros("deadline unstarted", network.size)
        self._room = _Room(*shared, **scratch, capacity=np.zeros(jobs.machines, np.int64))

    def limit(self) -> int:
        return NEVER - 1

    def expand(self, layer: Array, first: int, limit: int, steps: int, children: Array) -> tuple[int, int, int, int]:
        used, found = _expand(self.jobs, self._room, self.target, layer, first, limit, steps, children)
        self.steps += used
        return found

    def bound(self, states: Array, steps: int) -> int:
        used, count = _pack(self.jobs, self._room, self.target, self.packing_steps, states, steps)
        self.steps += used
        return count


@inner
def _score(jobs: Jobs, room: _Room, target: int, state: Array) -> tuple[int, int]:
    """With the number of jobs that are left, which `room.unstarted` lists."""
    move_to(jobs, room.cursor, state)
    find_heads(jobs, room.cursor, state, jobs.network.release, room.heads)
    if state[COST] > target or not find_deadlines(jobs, room.cursor, room.heads, target, room.deadline):
        return NEVER, 0
    count = list_unstarted(jobs, state, room.by_length, room.unstarted)
    spare = spare_time(jobs, room.heads, room.deadline, room.unstarted[:count], target)
    score = -_WORTH_OF_SPARE_TIME * spare
    for job in room.unstarted[:count]:
        score += room.tail[job]
    return NEVER if spare == INFEASIBLE else score, count


@inner
def _steps_of_a_score(jobs: Jobs, left: int) -> int:
    return 100 + 5 * len(jobs.topological) + left * left // 4


@kernel
def _pack(jobs: Jobs, room: _Room, target: int, packing_steps: int, states: Array, steps: int) -> tuple[int, int]:
    """Order is ignored here: to check heads while packing costs more than it saves."""
    count = used = 0
    while count < len(states) and used < steps:
        states[count, BOUND], left = _score(jobs, room, target, states[count])
        used += _steps_of_a_score(jobs, left)
        if states[count, BOUND] < NEVER:
            for machine in range(jobs.machines):
                room.capacity[machine] = max(0, target - room.heads.opening[machine])
            if not may_fit(room.bins, jobs.network.duration, room.unstarted[:left], room.capacity, packing_steps):
                states[count, BOUND] = NEVER
            used += _STEPS_A_PACKING_STEP * (packing_steps - room.bins.steps[0])
        count += 1
    return used, count


@kernel
def _expand(
    jobs: Jobs, room: _Room, target: int, layer: Array, first: int, limit: int, steps: int, children: Array
) -> tuple[int, tuple[int, int, int, int]]:
    used, count, best, best_row = 0, 0, NEVER, 0
    while first < len(layer) and count + jobs.timed <= len(children) and used < steps:
        moves, objective = list_moves(jobs, room.cursor, layer[first], room.moves)
        if objective < best:
            best, best_row = objective, first
        for move in range(moves):
            child = children[count]
            start_job(jobs, room.cursor, layer[first], room.moves.job[move], room.moves.start[move], child)
            score, left = _score(jobs, room, target, child)
            child[BOUND], child[PARENT] = score, first
            count += score <= limit
            used += _steps_of_a_score(jobs, left)
        first += 1
    return used, (first, count, best, best_row)

"""Annealing on which element owns each set. In a move, one element takes sets from their owners."""

import math
from typing import NamedTuple

from heuristics.local_search.covers.profile import Profile, delay, reload
from orcp.compiled.intrinsics import shared_read
from orcp.compiled.kernels import Array, inner, kernel, random_below, random_unit

_ONE_SET, _OF_ONE_OWNER = 0, 1  # the other kinds take from every owner that is no denser than that one
_KINDS = 4


class Cover(NamedTuple):
    cost: Array
    weight: Array
    member_starts: Array
    members: Array
    set_starts: Array
    sets: Array


class Ownership(NamedTuple):
    owner: Array  # of each set
    load: Array  # of each element
    profile: Profile


class Move(NamedTuple):
    """Room for one move. `change` is all zeros between moves."""

    taken: Array  # sets
    touched: Array  # elements
    change: Array  # in each element's load


@inner
def _choose_sets(cover: Cover, state: Ownership, move: Move, group: int, taker: int, kind: int) -> int:
    """Lists what `taker` takes along with `group`, and returns how many sets that is."""
    if kind == _ONE_SET:
        move.taken[0] = group
        return 1
    count, rival = 0, state.owner[group]
    rival_load, rival_cost = state.load[rival], cover.cost[rival]
    for other in cover.sets[cover.set_starts[taker] : cover.set_starts[taker + 1]]:
        owner = state.owner[other]
        move.taken[count] = other
        if kind == _OF_ONE_OWNER:
            count += owner == rival
        else:
            count += (owner != taker) & (state.load[owner] * rival_cost <= rival_load * cover.cost[owner])
    return count


@inner
def _tally(cover: Cover, state: Ownership, move: Move, taken: Array, taker: int) -> int:
    """Works out how the loads would change, and returns how many do."""
    move.touched[0], count = taker, 1
    for group in taken:
        owner = state.owner[group]
        move.touched[count] = owner
        count += move.change[owner] == 0
        move.change[owner] -= cover.weight[group]
        move.change[taker] += cover.weight[group]
    return count


@inner
def _least_rise(cover: Cover, state: Ownership, move: Move, touched: Array) -> float:
    """The objective is a convex quadratic in how many elements there are of each sort. This is its tangent."""
    rise = 0.0
    for element in touched:
        cost, load, change = cover.cost[element], state.load[element], move.change[element]
        rise += delay(state.profile, cost, load + change) - delay(state.profile, cost, load) + cost * change / 2
    return rise


@inner
def _shift_loads(cover: Cover, state: Ownership, move: Move, touched: Array, direction: float) -> float:
    rise = 0.0
    for element in touched:
        old = state.load[element]
        state.load[element] += direction * move.change[element]
        rise += reload(state.profile, cover.cost[element], old, state.load[element])
    return rise


@inner
def _try_move(cover: Cover, state: Ownership, move: Move, taken: Array, taker: int, allowed: float) -> float:
    """Makes the move if the objective rises by at most `allowed`. Returns by how much it did."""
    touched, rise = move.touched[: _tally(cover, state, move, taken, taker)], 0.0
    if _least_rise(cover, state, move, touched) <= allowed:
        rise = _shift_loads(cover, state, move, touched, 1.0)
        if rise <= allowed:
            for group in taken:
                state.owner[group] = taker
        else:
            _shift_loads(cover, state, move, touched, -1.0)
            rise = 0.0
    for element in touched:
        move.change[element] = 0
    return rise


@kernel
def wander(
    cover: Cover, state: Ownership, move: Move, temperature: float, trials: int, random: Array, stop: Array
) -> float:
    """Tries random moves at one temperature, and returns by how much the objective rose."""
    rise = 0.0
    for _ in range(trials):
        if shared_read(stop):
            break
        group = random_below(random, len(cover.weight))
        members = cover.members[cover.member_starts[group] : cover.member_starts[group + 1]]
        taker = members[random_below(random, len(members))]
        if taker != state.owner[group]:
            count = _choose_sets(cover, state, move, group, taker, random_below(random, _KINDS))
            allowed = -temperature * math.log(random_unit(random))
            rise += _try_move(cover, state, move, move.taken[:count], taker, allowed)
    return rise

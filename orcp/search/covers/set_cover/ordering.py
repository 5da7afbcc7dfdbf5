"""The branch and bound over orders: of the densest elements that may come next, one is placed or else ruled out.

The choice of element must depend on the beginning alone, or branches would disagree on which order wins a tie.
"""

from typing import NamedTuple

import numpy as np

from orcp.compiled.branches import DEPTH, RETURNING
from orcp.compiled.kernels import Array, inner, kernel, row
from orcp.forms.arrays import CoverArrays
from orcp.search.covers.set_cover import lines
from orcp.search.covers.set_cover.caps import set_caps
from orcp.search.covers.set_cover.prices import WIDTH, Prices
from orcp.search.covers.set_cover.state import SLOPE, SetCoverFrames, SetCoverPath
from orcp.search.covers.transpositions import is_news

_ROUNDS, _ROUNDS_AT_THE_ROOT, _STEPS = 2, 60, 5  # of the primal-dual method, with a look at the bound after each round
VALUE, LENGTH, ROOT_BOUND = range(3)  # the entries of an outcome


class SetCoverModel(NamedTuple):
    cover: CoverArrays
    prices: Prices
    has_unit_costs: bool
    rounding: float  # of a height with unit costs, and otherwise of an area


@kernel
def search(
    model: SetCoverModel,
    frames: SetCoverFrames,
    path: SetCoverPath,
    cursor: Array,
    table: Array,
    branch: int,
    outcome: Array,
    steps: int,
) -> None:
    """`outcome` has the value to beat. If that falls, `path.best_order` has the order."""
    cover = model.cover
    depth, returning = cursor[DEPTH], cursor[RETURNING]
    while depth >= 0 and steps > 0:
        if returning:
            tried = frames.chosen[depth]
            _lift(cover, path, tried)
            # This rules it out here, and at every later place where it does no better than here.
            frames.forward_saving[depth, tried], frames.wins_tie[depth, tried] = 0, True
            if not frames.pending[depth]:
                depth -= 1
                continue
        steps -= len(cover.cost) * 8 + frames.open_count[max(0, depth - 1)] * 32
        if _is_hopeless(model, frames, path, depth, outcome):
            depth, returning = depth - 1, True
            continue
        element = _next_element(cover, path)
        frames.chosen[depth], frames.pending[depth] = element, True
        returning = True  # unless the child proves worth a visit
        is_undominated = _place(cover, frames, path, depth, element)
        if not frames.waiting[depth + 1] and frames.paid[depth + 1] < outcome[VALUE]:
            outcome[VALUE], outcome[LENGTH] = frames.paid[depth + 1], depth + 1
            for place in range(depth + 1):
                path.best_order[place] = frames.chosen[place]
        elif (
            frames.waiting[depth + 1]
            and is_undominated
            and is_news(table, path.covered, frames.paid[depth + 1], branch)
        ):
            depth, returning = depth + 1, False
    cursor[DEPTH], cursor[RETURNING] = depth, returning


@inner
def _is_hopeless(model: SetCoverModel, frames: SetCoverFrames, path: SetCoverPath, depth: int, outcome: Array) -> bool:
    cover, prices = model.cover, model.prices
    count, levels = set_caps(cover, path, frames.forward_saving[depth], frames.wins_tie[depth], frames.waiting[depth])
    if not levels:
        return True
    known = lines.add_insertion_lines(cover, frames, path, depth, levels)
    blocks = 0  # those with a price below the highest density: no other line can be the highest
    while blocks < len(prices.price) and prices.price[blocks, 0] < path.lines[SLOPE, 0]:
        blocks += 1
    lines.add_floor_lines(prices, path, frames.elapsed[depth], blocks, known)
    if depth and not frames.is_bounded[depth]:
        lines.inherit_multipliers(frames, path, depth, count, blocks)
    is_root = not depth and not frames.is_bounded[0]
    frames.is_bounded[depth] = True
    certain = frames.paid[depth] + (0.0 if model.has_unit_costs else lines.unseen_waiting(cover, frames, path, depth))
    for done in range(1 + (_ROUNDS_AT_THE_ROOT if is_root else _ROUNDS)):
        for block in range(blocks if done else 0):
            lines.raise_price_lines(cover, prices, frames, path, depth, count, block, known + block * WIDTH, _STEPS)
        if model.has_unit_costs:
            bound = certain + lines.stepped_area(path, known + blocks * WIDTH, model.rounding)
        else:
            bound = certain + lines.sloped_area(path, known + blocks * WIDTH) - model.rounding
        if bound > outcome[VALUE] - 1:
            return True
    if is_root:
        outcome[ROOT_BOUND] = np.ceil(bound)
    return False


@inner
def _next_element(cover: CoverArrays, path: SetCoverPath) -> int:
    """Of the highest level, the element that shares least with the other dense ones: it is hard to do without."""
    chosen, least = -1, 0
    for element in path.queue:
        if path.level[element] or not path.gain[element]:
            break
        shared = 0
        for group in row(cover.sets_of, element):
            if not path.holders[group]:
                for member in row(cover.members, group):
                    shared += cover.weight[group] * (3 * (path.level[member] == 0) + (path.level[member] == 1))
        if chosen < 0 or shared < least:
            chosen, least = element, shared
    return chosen


@inner
def _place(cover: CoverArrays, frames: SetCoverFrames, path: SetCoverPath, depth: int, element: int) -> bool:
    """Fills in the next frame. Returns whether no backward insertion dominates it."""
    gain, cost, child = path.gain[element], cover.cost[element], depth + 1
    frames.paid[child] = frames.paid[depth] + cost * frames.waiting[depth]
    frames.waiting[child] = frames.waiting[depth] - gain
    frames.elapsed[child] = frames.elapsed[depth] + cost
    frames.is_bounded[child] = False
    for other in range(len(path.gain)):
        # It swaps with this element, and goes on to its best earlier place unless that would lose something.
        further = frames.forward_saving[depth, other]
        frames.forward_saving[child, other] = cost * path.gain[other] - cover.cost[other] * gain + max(further, 0)
        frames.wins_tie[child, other] = frames.wins_tie[depth, other] & (further >= 0)
    saving, before = frames.backward_saving[child], frames.backward_saving[depth]
    saving[depth] = 0
    for place in range(depth):
        earlier = frames.chosen[place]
        saving[place] = before[place] + (cover.cost[earlier] - cost) * path.loss[earlier]
    _cover_with(cover, path, element)
    is_undominated = True
    for place in range(depth):
        # Without the earlier element, this one would also gain what the earlier has just lost.
        earlier = frames.chosen[place]
        saving[place] += cover.cost[earlier] * (gain - path.loss[earlier])
        # One that covers nothing alone could go last of all, and nothing would wait for it.
        to_come = 0 if path.loss[earlier] else cover.cost[earlier] * frames.waiting[child]
        is_undominated &= saving[place] + to_come <= 0
    return is_undominated


@inner
def _cover_with(cover: CoverArrays, path: SetCoverPath, element: int) -> None:
    for group in row(cover.sets_of, element):
        _count_alone(cover, path, group, element, 1)
        path.holders[group] += 1
        path.holder[group] ^= element


@inner
def _lift(cover: CoverArrays, path: SetCoverPath, element: int) -> None:
    for group in row(cover.sets_of, element):
        path.holders[group] -= 1
        path.holder[group] ^= element
        _count_alone(cover, path, group, element, -1)


@inner
def _count_alone(cover: CoverArrays, path: SetCoverPath, group: int, element: int, sign: int) -> None:
    """The gains and losses that change as `element` joins the set's other holders, or leaves them."""
    weight = sign * cover.weight[group]
    if path.holders[group] == 1:
        path.loss[path.holder[group]] -= weight
    elif not path.holders[group]:
        path.covered[group >> 6] ^= 1 << (group & 63)
        path.loss[element] += weight
        for member in row(cover.members, group):
            path.gain[member] -= weight

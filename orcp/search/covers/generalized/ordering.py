"""The branch and bound over orders. With equal costs, an order pays the uncovered weight of each layer.

The later layers pay their ceilings, less the savings of the best chain that holds the placed elements and the next.

Seen from the end, a set waits from the moment that too few members are left. That is the same problem, with the needs
counted from the other end and negative weights.
"""

from typing import NamedTuple

import numpy as np

from orcp.compiled.branches import DEPTH, RETURNING
from orcp.compiled.kernels import Array, inner, kernel, row, zeros
from orcp.forms.arrays import CoverArrays
from orcp.search.covers.generalized.chains import PooledChains
from orcp.search.covers.insertion import is_dominated
from orcp.search.covers.transpositions import is_news

_NEVER = -(2**61)  # the backward saving of an element that a later one must wait for


class GeneralizedModel(NamedTuple):
    cover: CoverArrays
    waits_for: Array  # a mask for each element
    ceilings_from: Array  # the sum over a layer and all later ones
    pooled: Array  # by falling savings
    pooled_size: Array
    savings: Array


class GeneralizedFrames(NamedTuple):
    """A row for each number of placed elements."""

    pending: Array
    chosen: Array
    placed: Array
    candidates: Array
    paid: Array  # this layer included
    waiting: Array
    forward_saving: Array  # of each element
    wins_tie: Array
    backward_saving: Array  # of the element at each earlier place
    least: Array  # the bound, for each next element
    alive: Array  # the pooled sets of later layers that hold the placed elements
    alive_count: Array


class GeneralizedPath(NamedTuple):
    lack: Array
    gain: Array  # the weight of an element's sets that lack one member
    loss: Array  # and of those that have just enough
    best_order: Array


def prepared(
    cover: CoverArrays, chains: PooledChains, from_the_end: bool
) -> tuple[GeneralizedModel, GeneralizedFrames, GeneralizedPath]:
    size, total, sizes = len(cover.cost), int(cover.weight.sum()), cover.members.sizes
    if from_the_end:
        cover = cover._replace(weight=-cover.weight, need=sizes - cover.need + 1, after_all=cover.successors)
        ceiling, constant = chains.ceiling[::-1] - total, (size + 1) * total
        pooled, pooled_size, savings = ~chains.elements, size - chains.size, chains.downward
    else:
        ceiling, constant = chains.ceiling, 0
        pooled, pooled_size, savings = chains.elements, chains.size, chains.upward
    earlier = np.split(cover.after_all.entry.astype(np.int64), cover.after_all.start[1:-1])
    waits_for = np.array([np.bitwise_or.reduce(1 << elements) for elements in earlier])
    order = np.argsort(-savings, kind="stable")
    ceilings_from = np.r_[ceiling[::-1].cumsum()[::-1], 0]
    model = GeneralizedModel(cover, waits_for, ceilings_from, pooled[order], pooled_size[order], savings[order])
    frames = GeneralizedFrames(
        pending=np.zeros(size + 1, bool),
        **zeros("chosen placed candidates paid waiting alive_count", size + 1),
        **zeros("forward_saving backward_saving least", size + 1, size),
        wins_tie=np.zeros((size + 1, size), bool),
        alive=np.zeros((size + 1, len(order)), np.uint32),
    )
    frames.waiting[0], frames.paid[0] = ceiling[0], constant + ceiling[0]
    frames.alive[0], frames.alive_count[0] = range(len(order)), len(order)
    path = GeneralizedPath(cover.need.copy(), **zeros("gain loss best_order", size))
    np.add.at(path.gain, cover.members.entry, np.repeat(cover.weight * (cover.need == 1), sizes))
    return model, frames, path


@kernel
def search(
    model: GeneralizedModel,
    frames: GeneralizedFrames,
    path: GeneralizedPath,
    cursor: Array,
    table: Array,
    branch: int,
    best: int,
    steps: int,
) -> int:
    """Returns the value to beat. If that has fallen, `path.best_order` has the order."""
    cover, size = model.cover, len(path.gain)
    depth, returning = cursor[DEPTH], cursor[RETURNING]
    while depth >= 0 and steps > 0:
        if returning:
            _count(cover, path, frames.chosen[depth], -1)
        else:
            steps -= frames.alive_count[max(0, depth - 1)]
            _bound_candidates(model, frames, path, depth)
        element = _next_element(frames, path, depth, best) if frames.pending[depth] else -1
        steps -= 4 * size
        returning = 1  # unless a child proves worth a visit
        if element < 0:
            depth -= 1
        elif _place(model, frames, path, depth, element):
            if depth + 1 == size:
                best = frames.paid[size]
                for place in range(size):
                    path.best_order[place] = frames.chosen[place]
            elif is_news(table, frames.placed[depth + 1 : depth + 2], frames.paid[depth + 1], branch):
                depth, returning = depth + 1, 0
    cursor[DEPTH], cursor[RETURNING] = depth, returning
    return best


@inner
def _bound_candidates(model: GeneralizedModel, frames: GeneralizedFrames, path: GeneralizedPath, depth: int) -> None:
    least, placed, candidates = frames.least[depth], frames.placed[depth], 0
    certain = frames.paid[depth] + frames.waiting[depth] + model.ceilings_from[depth + 2]
    for element in range(len(least)):
        least[element] = certain - path.gain[element]
        is_placed = ((placed >> element) & 1) == 1
        is_blocked = (model.waits_for[element] & ~placed) != 0
        is_ruled_out = is_dominated(frames.forward_saving[depth, element], frames.wins_tie[depth, element])
        candidates |= int(not (is_placed | is_blocked | is_ruled_out)) << element
    frames.candidates[depth], frames.pending[depth] = candidates, True
    parent, kept = max(0, depth - 1), np.uint64(0)
    inherited = frames.alive_count[parent] if candidates else 0
    for number in frames.alive[parent, :inherited]:
        frames.alive[depth, kept] = number
        holds_placed = (placed & ~model.pooled[number]) == 0
        kept += np.uint64(holds_placed & (model.pooled_size[number] >= depth + 2))
    frames.alive_count[depth] = kept
    for number in frames.alive[depth, :kept]:
        held = candidates & model.pooled[number]
        if held:
            for element in range(len(least)):
                least[element] -= model.savings[number] * ((held >> element) & 1)
            candidates ^= held
            if not candidates:
                break


@inner
def _next_element(frames: GeneralizedFrames, path: GeneralizedPath, depth: int, best: int) -> int:
    """The order of branching is by falling gain, and then by number."""
    chosen = -1
    for element in range(len(path.gain)):
        if ((frames.candidates[depth] >> element) & 1) == 0 or frames.least[depth, element] >= best:
            continue
        if chosen < 0 or path.gain[element] > path.gain[chosen]:
            chosen = element
    return chosen


@inner
def _place(model: GeneralizedModel, frames: GeneralizedFrames, path: GeneralizedPath, depth: int, element: int) -> bool:
    """Fills in the next frame. Returns whether no backward insertion dominates it."""
    gain, placed, child = path.gain[element], frames.placed[depth], depth + 1
    frames.chosen[depth], frames.placed[child] = element, placed | (1 << element)
    frames.candidates[depth] &= ~(1 << element)
    frames.waiting[child] = frames.waiting[depth] - gain
    frames.paid[child] = frames.paid[depth] + frames.waiting[child]
    for other in range(len(path.gain)):
        is_sooner = (path.gain[other] > gain) | ((path.gain[other] == gain) & (other < element))
        may_pass = (model.waits_for[other] & ~placed) == 0
        # It swaps with this element. Then it stops, or goes on to its best earlier place, or may do either.
        further = frames.forward_saving[depth, other]
        wins_tie = ((further <= 0) & is_sooner) | ((further >= 0) & frames.wins_tie[depth, other])
        frames.forward_saving[child, other] = (path.gain[other] - gain + max(further, 0)) if may_pass else 0
        frames.wins_tie[child, other] = may_pass & wins_tie
    _count(model.cover, path, element, 1)
    frames.backward_saving[child, depth] = 0
    is_undominated = True
    for place in range(depth):
        earlier = frames.chosen[place]
        saving = frames.backward_saving[depth, place] + gain - path.loss[earlier]
        is_awaited = (model.waits_for[element] >> earlier) & 1
        frames.backward_saving[child, place] = _NEVER if is_awaited else saving
        is_undominated &= frames.backward_saving[child, place] <= 0
    return is_undominated


@inner
def _count(cover: CoverArrays, path: GeneralizedPath, element: int, sign: int) -> None:
    """Places the element, or lifts it."""
    for group in row(cover.sets_of, element):
        with_it = path.lack[group] - (sign > 0)  # what the set lacks while the element is placed
        path.lack[group] -= sign
        if -1 <= with_it <= 1:
            gain = sign * cover.weight[group] * ((with_it == 1) - (with_it == 0))
            loss = sign * cover.weight[group] * ((with_it == 0) - (with_it == -1))
            for member in row(cover.members, group):
                path.gain[member] += gain
                path.loss[member] += loss

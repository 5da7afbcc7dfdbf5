"""The search for an order, under the profile. With equal costs, an order pays the uncovered weight of each layer.

The later layers pay their ceilings, less the savings of the best chain that holds the placed elements and the next.
Debt, regret and the table of states prune as in `plain/ordering.py`.

Backwards, a set waits from the moment that too few members are left. That is the same problem, with the needs
counted from the other end and negative weights.
"""

from typing import NamedTuple

import numpy as np

from orcp.compiled.kernels import Array, inner, kernel
from orcp.search.covers.arrays import CoverArrays, row, zeros
from orcp.search.covers.branches import DEPTH, RETURNING
from orcp.search.covers.generalized.chains import Chains
from orcp.search.covers.visited import is_news

_NEVER = -(2**61)  # the regret of an element that another has come to rely on


class Problem(NamedTuple):
    cover: CoverArrays
    waits_for: Array  # a mask for each element
    ceilings_from: Array  # the sum over a layer and all later ones
    pooled: Array  # by falling savings
    pooled_size: Array
    savings: Array


class Frames(NamedTuple):
    """A row for each number of placed elements."""

    pending: Array
    chosen: Array
    placed: Array
    candidates: Array
    paid: Array  # this layer included
    waiting: Array
    debt: Array
    regret: Array
    least: Array  # the bound, for each next element
    alive: Array  # the pooled sets of later layers that hold the placed elements
    alive_count: Array


class Path(NamedTuple):
    lack: Array
    gain: Array  # the weight of an element's sets that lack one member
    loss: Array  # and of those that have just enough
    best_order: Array


def prepared(cover: CoverArrays, chains: Chains, backward: bool) -> tuple[Problem, Frames, Path]:
    size, total, sizes = len(cover.cost), int(cover.weight.sum()), np.diff(cover.members.start).astype(np.int64)
    ceiling, constant, pooled = chains.ceiling, 0, (chains.elements, chains.size, chains.upward)
    if backward:
        cover = cover._replace(weight=-cover.weight, need=sizes - cover.need + 1, after_all=cover.successors)
        ceiling, constant = ceiling[::-1] - total, (size + 1) * total
        pooled = ~chains.elements, size - chains.size, chains.downward
    earlier = np.split(cover.after_all.entry.astype(np.int64), cover.after_all.start[1:-1])
    waits_for = np.array([np.bitwise_or.reduce(1 << elements) for elements in earlier])
    order = np.argsort(-pooled[2], kind="stable")
    problem = Problem(cover, waits_for, np.r_[ceiling[::-1].cumsum()[::-1], 0], *(column[order] for column in pooled))
    frames = Frames(
        pending=np.zeros(size + 1, bool),
        **zeros("chosen placed candidates paid waiting alive_count", size + 1),
        **zeros("debt regret least", size + 1, size),
        alive=np.zeros((size + 1, len(order)), np.uint32),
    )
    frames.waiting[0], frames.paid[0] = ceiling[0], constant + ceiling[0]
    frames.alive[0], frames.alive_count[0] = range(len(order)), len(order)
    path = Path(cover.need.copy(), **zeros("gain loss best_order", size))
    np.add.at(path.gain, cover.members.entry, np.repeat(cover.weight * (cover.need == 1), sizes))
    return problem, frames, path


@kernel
def search(
    problem: Problem, frames: Frames, path: Path, cursor: Array, table: Array, branch: int, best: int, steps: int
) -> int:
    """Returns the value to beat. If that has fallen, `path.best_order` has the order."""
    cover, size, depth, returning = problem.cover, len(path.gain), cursor[DEPTH], cursor[RETURNING]
    while depth >= 0 and steps > 0:
        if returning:
            _count(cover, path, frames.chosen[depth], -1)
        else:
            steps -= frames.alive_count[max(0, depth - 1)]
            _bound_candidates(problem, frames, path, depth)
        element = _next_element(frames, path, depth, best) if frames.pending[depth] else -1
        steps, returning = steps - 4 * size, 1
        if element < 0:
            depth -= 1
        elif _place(problem, frames, path, depth, element):
            if depth + 1 == size:
                best = frames.paid[size]
                for place in range(size):
                    path.best_order[place] = frames.chosen[place]
            elif is_news(table, frames.placed[depth + 1 : depth + 2], frames.paid[depth + 1], branch):
                depth, returning = depth + 1, 0
    cursor[DEPTH], cursor[RETURNING] = depth, returning
    return best


@inner
def _bound_candidates(problem: Problem, frames: Frames, path: Path, depth: int) -> None:
    least, placed, candidates = frames.least[depth], frames.placed[depth], 0
    certain = frames.paid[depth] + frames.waiting[depth] + problem.ceilings_from[depth + 2]
    for element in range(len(least)):
        least[element] = certain - path.gain[element]
        is_open = (placed >> element & 1 == 0) & (problem.waits_for[element] & ~placed == 0)
        candidates |= (is_open & (frames.debt[depth, element] <= 0)) * 1 << element
    frames.candidates[depth], frames.pending[depth] = candidates, True
    parent, kept = max(0, depth - 1), np.uint64(0)
    for number in frames.alive[parent, : frames.alive_count[parent] if candidates else 0]:
        frames.alive[depth, kept] = number
        kept += np.uint64((placed & ~problem.pooled[number] == 0) & (problem.pooled_size[number] >= depth + 2))
    frames.alive_count[depth] = kept
    for number in frames.alive[depth, :kept]:
        held = candidates & problem.pooled[number]
        if held:
            for element in range(len(least)):
                least[element] -= problem.savings[number] * (held >> element & 1)
            candidates ^= held
            if not candidates:
                break


@inner
def _next_element(frames: Frames, path: Path, depth: int, best: int) -> int:
    """The order of branching is by falling gain, and then by number."""
    chosen = -1
    for element in range(len(path.gain)):
        if frames.candidates[depth] >> element & 1 and frames.least[depth, element] < best:  # noqa: SIM102
            if chosen < 0 or path.gain[element] > path.gain[chosen]:
                chosen = element
    return chosen


@inner
def _place(problem: Problem, frames: Frames, path: Path, depth: int, element: int) -> bool:
    """Fills in the next frame. Returns whether no placed element regrets its place."""
    gain, placed, child = path.gain[element], frames.placed[depth], depth + 1
    frames.chosen[depth], frames.placed[child] = element, placed | 1 << element
    frames.candidates[depth] &= ~(1 << element)
    frames.waiting[child] = frames.waiting[depth] - gain
    frames.paid[child] = frames.paid[depth] + frames.waiting[child]
    for other in range(len(path.gain)):
        is_sooner = (path.gain[other] > gain) | ((path.gain[other] == gain) & (other < element))
        debt = 2 * (path.gain[other] - gain) + max(frames.debt[depth, other], np.int64(is_sooner))
        frames.debt[child, other] = 0 if problem.waits_for[other] & ~placed else debt
    _count(problem.cover, path, element, 1)
    frames.regret[child, depth], is_sensible = 0, True
    for place in range(depth):
        earlier = frames.chosen[place]
        regret = frames.regret[depth, place] + gain - path.loss[earlier]
        frames.regret[child, place] = _NEVER if problem.waits_for[element] >> earlier & 1 else regret
        is_sensible &= frames.regret[child, place] <= 0
    return is_sensible


@inner
def _count(cover: CoverArrays, path: Path, element: int, sign: int) -> None:
    """Places the element, or lifts it."""
    for group in row(cover.sets_of, element):
        with_it = path.lack[group] - (sign > 0)
        path.lack[group] -= sign
        if -1 <= with_it <= 1:
            gain = sign * cover.weight[group] * ((with_it == 1) - (with_it == 0))
            loss = sign * cover.weight[group] * ((with_it == 0) - (with_it == -1))
            for member in row(cover.members, group):
                path.gain[member] += gain
                path.loss[member] += loss

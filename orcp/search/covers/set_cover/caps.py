"""Caps: the most that each element can still cover at its turn, in the order that the search looks for.

No element of that order is dominated by a forward insertion, so densities never rise. The elements that may come next
have the highest *level* of density. Now suppose that the caps of all higher levels are known, and take the first
element to be placed that has none yet. Only capped elements precede it, so
- it covers at least the weight that those cannot touch;
- its density is below the last level. At that very level it would have had the same gain when the level began, or
  be dominated, and so would have been capped with it;
- the capped elements must have used up its forward saving, and one unit more if it wins the tie. Each uses up at most
  its lead in density, times both costs.
The highest density that meets all three is the next level, and bounds every element that follows.
"""

from orcp.compiled.kernels import Array, inner, row
from orcp.forms.arrays import CoverArrays
from orcp.search.covers.insertion import is_dominated
from orcp.search.covers.set_cover.state import HEIGHT, MOST_LEVELS, SLOPE, SetCoverPath


@inner
def set_caps(
    cover: CoverArrays, path: SetCoverPath, forward_saving: Array, wins_tie: Array, waiting: int
) -> tuple[int, int]:
    """Returns the length of the queue, and the number of levels: 0 if the caps cannot cover what is waiting.

    Each level gives a line below the uncovered weight, as if the highest caps came first and never overlapped.
    """
    count = _fill_queue(path, forward_saving, wins_tie)
    capped = levels = 0
    covered = spent = 0  # by all capped elements, at their caps
    gain = cost = 0  # their ratio is the last level
    while True:
        top = _highest(cover, path, capped, count)
        if top < 0 or levels == MOST_LEVELS:
            break
        gain, cost = path.cap[top], cover.cost[top]
        path.lines[SLOPE, levels] = gain / cost
        path.lines[HEIGHT, levels] = waiting - covered + gain / cost * spent
        first = capped
        for place in range(first, count):
            element = path.queue[place]
            if path.cap[element] * cost == gain * cover.cost[element]:
                path.queue[place], path.queue[capped] = path.queue[capped], element
                path.level[element] = levels
                capped += 1
                covered += path.cap[element]
                spent += cover.cost[element]
        for element in path.queue[first:capped]:
            _touch(cover, path, element)
        for element in path.queue[capped:count]:
            most = _below(path.gain[element], cover.cost[element], gain, cost)
            payable = cover.cost[element] * covered - forward_saving[element] - int(wins_tie[element])
            if most * spent > payable:
                most = max(0, payable) // spent
            path.cap[element] = most if most >= path.untouched[element] else 0
        levels += 1
    for element in path.queue[capped:count]:
        path.cap[element] = 0 if top < 0 else _below(path.gain[element], cover.cost[element], gain, cost)
        covered += path.cap[element]
    return count, levels if covered >= waiting else 0


@inner
def _fill_queue(path: SetCoverPath, forward_saving: Array, wins_tie: Array) -> int:
    count = 0
    for element in range(len(path.gain)):
        path.queue[count] = element
        count += path.gain[element] > 0
    for element in range(len(path.gain)):
        path.untouched[element], path.level[element] = path.gain[element], MOST_LEVELS
        path.cap[element] = 0 if is_dominated(forward_saving[element], wins_tie[element]) else path.gain[element]
    for group in range(len(path.holders)):
        path.is_touched[group] = path.holders[group] > 0
    return count


@inner
def _highest(cover: CoverArrays, path: SetCoverPath, first: int, count: int) -> int:
    top, gain, cost = -1, 0, 1
    for element in path.queue[first:count]:
        if path.cap[element] * cost > gain * cover.cost[element]:
            top, gain, cost = element, path.cap[element], cover.cost[element]
    return top


@inner
def _touch(cover: CoverArrays, path: SetCoverPath, element: int) -> None:
    for group in row(cover.sets_of, element):
        if not path.is_touched[group]:
            path.is_touched[group] = True
            for member in row(cover.members, group):
                path.untouched[member] -= cover.weight[group]


@inner
def _below(gain: int, cost: int, level_gain: int, level_cost: int) -> int:
    """The most of `gain` that keeps the density strictly below the level."""
    most = level_gain * cost - 1
    if level_cost == 1:  # a division is slow
        return min(gain, most)
    return gain if gain * level_cost <= most else most // level_cost

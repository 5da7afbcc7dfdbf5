"""The precedence rows that get a multiplier. Each says that `need` of its options end before its owner starts.

Beside the conditions themselves and their knapsack-cover rows there are *cuts*. If two options lead back to one
ancestor, the LP lets half of that ancestor pay for half of each, and so for the whole owner. But an option ends only
after some option of its own. So it can be replaced by those, and the row that results counts the ancestor once.
"""

from collections.abc import Iterator, Sequence

from orcp.forms.network import Network
from orcp.relaxations.knapsack_rows import Condition, with_knapsack_rows

_DEPTH = 3  # arcs back to the ancestor
_MOST_OPTIONS = 5  # of a cut: larger ones are seldom violated
_MOST_ANCESTORS = 200  # of one option, so that a dense graph does not take its square
_MOST_CUTS = 8  # of one condition


def priced_rows(network: Network, rank: Sequence[int]) -> list[Condition]:
    """`rank` is the jobs' order in a good schedule."""
    ancestors = [{job: 0} for job in range(network.size)]  # with their distances
    for job, known in enumerate(ancestors):
        reached = [job]
        for later in reached:
            for earlier in network.predecessors(later) if known[later] < _DEPTH else ():
                if earlier not in known and len(known) < _MOST_ANCESTORS:
                    known[earlier] = known[later] + 1
                    reached.append(earlier)
    rows = with_knapsack_rows(network, rank)
    for owner, options, need in network.conditions:
        if need == 1 and 1 < len(options) <= 2 * _MOST_OPTIONS:
            cuts = sorted(set(_cuts(network, ancestors, options)) - {tuple(sorted(options))})
            rows += [(owner, cut, 1) for cut in sorted(cuts, key=len)[:_MOST_CUTS] if len(cut) <= _MOST_OPTIONS]
    return rows


def _cuts(network: Network, ancestors: list[dict[int, int]], options: Sequence[int]) -> Iterator[tuple[int, ...]]:
    def replaced(job: int, ancestor: int, depth: int) -> set[int]:
        """Jobs of which one ends no later than `job`: it is replaced by its own options along the way back."""
        if job != ancestor and ancestors[job].get(ancestor, _DEPTH + 1) <= depth:
            for own in (*((required,) for required in network.after_all[job]), network.after_any[job]):
                if any(ancestors[other].get(ancestor, _DEPTH) < depth for other in own):
                    return set[int]().union(*(replaced(other, ancestor, depth - 1) for other in own))
        return {job}

    seen, shared = set[int](), set[int]()
    for option in options:
        shared |= seen & ancestors[option].keys()
        seen |= ancestors[option].keys()
    for ancestor in shared:
        yield tuple(sorted(set[int]().union(*(replaced(option, ancestor, _DEPTH) for option in options))))

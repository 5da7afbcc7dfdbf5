"""List scheduling and its priority rules. Each takes O((n + arcs) log n) time."""

from heuristics.algorithm import Answer
from orcp.forms.case import Case
from orcp.forms.density import smith_order
from orcp.forms.network import Network, ascending
from orcp.forms.structure import folded
from orcp.forms.timeline import dispatch, earliest, with_fixed_predecessors
from orcp.problems.clock import Clock
from orcp.problems.solutions import Schedule


def as_listed(case: Case, clock: Clock, seed: int) -> Answer:
    """The list is the instance's own order. Any list is within 2 - 1/m (Happach 2020, Theorem 2.8)."""
    if case.is_shop:
        return case.shop.plan(range(case.shop.size))
    return case.listed(range(case.network.size))


def longest_first(case: Case, clock: Clock, seed: int) -> Answer:
    """Within 4/3 without precedence (Graham 1969), and 3/2 with releases (Chen and Vestjens 1997)."""
    return case.listed(ascending([-length for length in case.network.duration]))


def shortest_first(case: Case, clock: Clock, seed: int) -> Answer:
    """Within n on one machine under AND/OR-precedence (Erlebach, Kääb and Möhring 2003)."""
    return case.listed(ascending(case.network.duration))


def smith(case: Case, clock: Clock, seed: int) -> Answer:
    """Densest first: optimal on one machine without precedence (Smith 1956)."""
    network = folded(case.network)
    return case.listed(smith_order(network.weight, network.duration))


def fix_or_then_list(case: Case, clock: Clock, seed: int) -> Schedule:
    """Keep the OR-arcs that the earliest start schedule uses, then list: within 2 (Happach 2020, 2.3.1)."""
    fixed = with_fixed_predecessors(earliest(case.network))
    return case.timetable(dispatch(fixed, range(fixed.size)))


def johannes(case: Case, clock: Clock, seed: int) -> Schedule:
    """Highest subtree first, in the forest of earliest starts: optimal for unit jobs under OR (Johannes 2005)."""
    forest = with_fixed_predecessors(earliest(case.network))
    return case.timetable(dispatch(forest, ascending([-height for height in tails(case.network)])))


def tails(network: Network) -> list[int]:
    """Each job's duration plus the longest chain that hangs on it in the earliest start schedule."""
    timeline = earliest(network)
    before = with_fixed_predecessors(timeline).after_all
    after = [0] * network.size
    for job in reversed(timeline.finished):
        after[job] += network.duration[job]
        for earlier in before[job]:
            after[earlier] = max(after[earlier], after[job])
    return after

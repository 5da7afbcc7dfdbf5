"""Sidney's rule for any precedence, on one machine once all jobs are released.

At a density d, the *surplus* of some jobs is their weight less d times their length. A job is a *sure* child of
another if it waits for that one alone. Take an available *leader* whose tree T of sure descendants has density d, and
drop its subtrees of negative surplus. Then a job j other than the leader need not go next, unless it can gather a
positive surplus from the jobs that may wait for it.

For take a best order that begins with j. Let D be j and all that rely on it there, so no beginning of D has a positive
surplus. Of the jobs outside D and T, let P be the shortest beginning with the greatest surplus. T and P rely on nothing
else, so they can move to the front. Each of their endings has a surplus of at least 0, and each beginning of what they
pass has at most 0, so that costs nothing. It would gain if P were not empty. So the leader is then first.
"""

from typing import NamedTuple

import numpy as np

from orcp.compiled.kernels import Array, inner, row, zeros
from orcp.search.machines.jobs import Jobs
from orcp.search.machines.states import NOBODY, Cursor, holds

_PARENT, _CHILD = range(2)


class Forest(NamedTuple):
    """Room to work in. Arcs are listed from the leaves up."""

    sure_arcs: Array
    arcs: Array
    weight: Array  # of each job's best tree
    length: Array
    surplus: Array  # times the length of the leader's tree, so that it is whole

    @staticmethod
    def of(jobs: Jobs) -> "Forest":
        size, arcs = len(jobs.topological), len(jobs.network.options.entry)
        lists = np.zeros((size, 2), np.int64), np.zeros((arcs, 2), np.int64)
        return Forest(*lists, **zeros("weight length surplus", size))


@inner
def find_leader(jobs: Jobs, cursor: Cursor, available: Array, forest: Forest) -> int:
    """Afterwards `forest.surplus` is positive for all that may go next beside it. The arcs must have no cycle."""
    network = jobs.network
    sure_count, count = _list_arcs(jobs, cursor, forest)
    leader, weight, length, has_risen = NOBODY, 0, 1, True
    while has_risen:  # Dinkelbach's method: the best trees at one density give the next
        _grow_trees(jobs, forest, forest.sure_arcs[:sure_count], weight, length)
        has_risen = False
        for job in available:
            if leader == NOBODY or forest.weight[job] * length > weight * forest.length[job]:
                leader, weight, length, has_risen = job, forest.weight[job], forest.length[job], True
    total_weight = 0
    for job in range(len(forest.surplus)):
        forest.surplus[job] = network.weight[job] * length - weight * network.duration[job]
        total_weight += network.weight[job]
    # A job that several paths reach counts on each, which only weakens the rule. The cap keeps it from overflowing.
    for arc in range(count):
        parent, child = forest.arcs[arc, _PARENT], forest.arcs[arc, _CHILD]
        gathered = forest.surplus[parent] + max(0, forest.surplus[child])
        forest.surplus[parent] = min(gathered, total_weight * length)
    return leader


@inner
def _list_arcs(jobs: Jobs, cursor: Cursor, forest: Forest) -> tuple[int, int]:
    network, sure_count, count = jobs.network, 0, 0
    for child in jobs.topological[::-1]:
        if not cursor.blocked[child]:
            continue
        first = count
        for condition in row(network.owned, child):
            if cursor.lack[condition] > 0:
                for parent in row(network.options, condition):
                    forest.arcs[count, _PARENT], forest.arcs[count, _CHILD] = parent, child
                    count += not holds(cursor.finished, parent)
        if count == first + 1:
            forest.sure_arcs[sure_count, _PARENT] = forest.arcs[first, _PARENT]
            forest.sure_arcs[sure_count, _CHILD] = child
            sure_count += 1
    return sure_count, count


@inner
def _grow_trees(jobs: Jobs, forest: Forest, arcs: Array, weight: int, length: int) -> None:
    """Each job takes its subtrees that are denser than weight / length."""
    for job in range(len(forest.weight)):
        forest.weight[job], forest.length[job] = jobs.network.weight[job], jobs.network.duration[job]
    for arc in range(len(arcs)):
        parent, child = arcs[arc, _PARENT], arcs[arc, _CHILD]
        if forest.weight[child] * length > weight * forest.length[child]:
            forest.weight[parent] += forest.weight[child]
            forest.length[parent] += forest.length[child]

"""A weighted sum on identical machines without precedence or releases: dynamic programming over the machines' loads.

Each machine takes its jobs in Smith's order, so only the assignment is open (Rothkopf 1966; Lawler and Moore 1969).
Jobs are assigned in that order, and the passes are those of the subset search.

- *State.* The loads in rising order, after the first k jobs. Of two states with equal loads the cheaper wins.
- *Transition.* Job k goes on any machine; of machines with equal loads, on the first.
- *Bound.* A job ends half its length after its middle. The weighted sum of the middles is least if the work left is
  poured like water onto the lowest machines, the densest first (Eastman, Even and Isaacs 1964).

Loads and costs are exact integers. The bound is a float: it has a term for each machine, each term is a few operations
on numbers that were rounded once, and none exceeds the ceiling. So its error is below (machines + 16) 2^-50 of the
ceiling, which `Space.rounded` allows for ten times over.
"""

from itertools import accumulate

import numpy as np

from orcp.compiled.running import Resources, Turns
from orcp.forms.arrays import Array
from orcp.forms.density import Densities
from orcp.forms.incumbent import Incumbent
from orcp.forms.network import Network
from orcp.search.subsets.dominance import cheapest
from orcp.search.subsets.engine import passes
from orcp.search.subsets.states import Space, States

_MOST_MACHINES = 1000  # the successors of one state hold the square of it in numbers; the error above rests on it too


def accepts(network: Network) -> bool:
    return not (network.makespan or network.arc_count or network.has_releases) and network.machines <= _MOST_MACHINES


def turns(incumbent: Incumbent, resources: Resources) -> Turns:
    assert isinstance(incumbent.form, Network)
    return passes(LoadSpace(incumbent.form), incumbent, resources)


def _from_each_on(values: list[int]) -> list[int]:
    """Suffix sums, with the empty one."""
    return list(accumulate(reversed(values), initial=0))[::-1]


class LoadSpace(Space):
    """The layer says which jobs are assigned, so a key holds only the rank of the machine that took the last."""

    def __init__(self, network: Network) -> None:
        length, weight, densities = network.duration, network.weight, Densities(max(network.duration, default=1))
        # Long jobs come first among the equally dense, since short ones are more like water.
        self.order = sorted(range(network.size), key=lambda j: (-densities.key(weight[j], length[j]), -length[j]))
        self.jobs = [job for job in self.order if length[job] and weight[job]]  # the others cost nothing
        super().__init__(len(self.jobs), network.ceiling, network.machines**2)
        self.clocks = network.machines
        self.duration, self.weight = [length[job] for job in self.jobs], [weight[job] for job in self.jobs]
        self.work = np.array(list(accumulate(self.duration, initial=0)), float)  # before each job
        self.density = np.array([w / p for w, p in zip(self.weight, self.duration)])
        later = _from_each_on(self.weight)
        twice_own = [w * p for w, p in zip(self.weight, self.duration)]
        twice_moment = _from_each_on([own + 2 * p * w for own, p, w in zip(twice_own, self.duration, later[1:])])
        # Each of these is for the jobs from one on. The moment is the weighted sum of their middles on one machine.
        self.later = np.array(later, float)
        self.halves, self.moment = np.array([_from_each_on(twice_own), twice_moment], float) / 2

    def root(self) -> States:
        root = super().root()
        root.key = np.zeros((1, 1), np.uint16)
        return root

    def finished(self, states: States) -> Array:
        return np.equal(states.last, self.size - 1)

    def undominated(self, states: States) -> States:
        return states[cheapest(states.times, states.cost)]

    def transition(self, states: States, cutoff: int) -> States:
        job, loads = int(states.last[0]) + 1, states.times
        differs = np.ones(loads.shape, bool)
        differs[:, 1:] = loads[:, 1:] != loads[:, :-1]
        rows, machine = np.nonzero(differs)
        end, loads = loads[rows, machine] + self.duration[job], loads[rows]
        loads[np.arange(len(rows)), machine] = end
        loads.sort(axis=1)
        cost = states.cost[rows] + self.weight[job] * end
        key, last = machine.astype(np.uint16)[:, None], np.full(len(rows), job, np.int32)
        return States(key, cost, loads, last, rows.astype(np.int32), cost + self.rounded(self._to_pay(job + 1, loads)))

    def bound(self, states: States) -> Array:
        """`transition` has applied it in full."""
        return np.zeros(len(states))

    def _to_pay(self, first: int, loads: Array) -> Array:
        """For the jobs from `first` on. Work that comes after the water reaches machine i is shared by i, not i - 1."""
        load = loads.T.astype(float)
        total: Array = self.halves[first] + self.later[first] * load[0] + self.moment[first]
        reached = self.work[first]
        for lower in range(1, len(load)):
            reached = reached + lower * (load[lower] - load[lower - 1])
            total -= self._moment_beyond(reached) / (lower * (lower + 1))
        return total

    def _moment_beyond(self, work: Array) -> Array:
        """The weighted sum of the middles, counted from this point of Smith's order, of all that lies beyond it."""
        after = np.searchsorted(self.work[:-1], work, "right")
        rest = np.maximum(self.work[after] - work, 0)  # of the job that the point lies in
        moment: Array = self.moment[after] + rest * (self.later[after] + rest * self.density[after - 1] / 2)
        return moment

    def plan(self, path: Array) -> list[int]:
        loads, start = [0] * self.clocks, {}
        for job, length, machine in zip(self.jobs, self.duration, path[1:, 0]):
            start[job] = loads[machine]
            loads[machine] += length
            loads.sort()
        return sorted(self.order, key=lambda job: start.get(job, loads[-1]))

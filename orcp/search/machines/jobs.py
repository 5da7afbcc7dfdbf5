"""The instance as the kernels read it, and the way back from an order of its jobs to a plan."""

from collections.abc import Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from orcp.compiled.kernels import Array
from orcp.forms.arrays import NetworkArrays
from orcp.forms.cover import CoverForm
from orcp.forms.density import smith_order
from orcp.forms.incumbent import Incumbent
from orcp.forms.network import Network
from orcp.forms.timeline import feasible_order, follow
from orcp.search.machines.scope import network_of


class Jobs(NamedTuple):
    """Numbered as by `Renumbered`."""

    network: NetworkArrays
    machines: int
    is_makespan: bool
    timed: int  # how many have a length
    length_class: Array  # equal for jobs of equal duration, and below the number of jobs
    dated: Array  # the jobs without length that have a release date
    last_release: int
    topological: Array  # all jobs, each after its options if the arcs have no cycle
    is_acyclic: bool

    @staticmethod
    def of(network: Network) -> "Jobs":
        arrays = NetworkArrays.of(network)
        try:
            graph = {job: network.predecessors(job) for job in range(network.size)}
            order, is_acyclic = list(TopologicalSorter(graph).static_order()), True
        except CycleError:
            order, is_acyclic = list(dict.fromkeys([*feasible_order(network, ()), *range(network.size)])), False
        return Jobs(
            network=arrays,
            machines=network.machines,
            is_makespan=network.makespan,
            timed=int(np.count_nonzero(arrays.duration)),
            length_class=np.unique(arrays.duration, return_inverse=True)[1],
            dated=np.flatnonzero((arrays.duration == 0) & (arrays.release > 0)),
            last_release=max(network.release),
            topological=np.array(order, np.int64),
            is_acyclic=is_acyclic,
        )


class Renumbered:
    """The incumbent's jobs: first those with a length, by falling density, and then the others.

    For a makespan every job gets the weight 1, so that a schedule is complete once no weight is left.
    """

    def __init__(self, incumbent: Incumbent) -> None:
        self.incumbent, self._given = incumbent, network_of(incumbent.form)
        network = replace(self._given, weight=[1] * self._given.size) if self._given.makespan else self._given
        by_density = smith_order(network.weight, network.duration)
        self._instant = [job for job in by_density if not network.duration[job]]
        self._original = [*by_density[len(self._instant) :], *self._instant]
        self.network = network.restricted(self._original)

    def best_ends(self) -> Array:
        """The completion times in the incumbent's schedule."""
        ends: Array = np.array(follow(self._given, self.incumbent.plan).end, np.int64)[self._original]
        return ends

    def offer(self, order: Sequence[int]) -> None:
        """The jobs with a length that `order` leaves out go last."""
        plan = feasible_order(self._given, [*self._instant, *(self._original[job] for job in order)])
        form = self.incumbent.form
        self.incumbent.offer([job for job in plan if job < form.size] if isinstance(form, CoverForm) else plan)

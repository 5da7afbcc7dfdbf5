"""Start-time variables under precedence, shared by the interval and cumulative formulations."""

from abc import abstractmethod
from collections.abc import Sequence

import networkx as nx
from ortools.sat.python import cp_model

from orcp.forms.network import Network, ascending, ranks
from orcp.forms.timeline import earliest, follow
from orcp.models.formulation import Formulation, Term, Values, total
from orcp.problems.clock import Clock
from orcp.relaxations.makespan import witness


def instant_cycles(network: Network) -> set[int]:
    """The zero-length jobs that could justify one another in a circle, if only times were compared."""
    graph = nx.DiGraph(
        (earlier, job)
        for job in range(network.size)
        for earlier in network.predecessors(job)
        if not network.duration[job] and not network.duration[earlier]
    )
    cyclic = (part for part in nx.strongly_connected_components(graph) if len(part) > 1)
    return set(nx.nodes_with_selfloops(graph)).union(*cyclic)


def start_windows(network: Network, upper_bound: int) -> list[tuple[int, int]]:
    """The first and last start of each job, in schedules that leave no needless idle time and meet the bound."""
    soonest = earliest(network)
    slack = upper_bound - soonest.value
    windows = []
    for first, length, weight in zip(soonest.start, network.duration, network.weight):
        last = (min(upper_bound, network.horizon) if network.makespan else network.horizon) - length
        if weight and not network.makespan:
            last = min(last, first + slack // weight)
        windows.append((first, last))
    return windows


class Timing(Formulation[Network]):
    def size(self) -> int:
        return 40 * self.form.terms

    @abstractmethod
    def share_machines(self, intervals: list[cp_model.IntervalVar]) -> None:
        """Keep the jobs of positive length within the machines' capacity."""

    def write(self, plan: Sequence[int], clock: Clock) -> Term:
        network, hint = self.form, follow(self.form, plan)
        windows = start_windows(network, hint.value)
        self.start = [self.integer(*window, start) for window, start in zip(windows, hint.start)]
        end = [start + length for start, length in zip(self.start, network.duration)]
        settled, hint_end = ranks(hint.finished, network.size), hint.end
        depth = {job: self.integer(0, network.size, settled[job]) for job in sorted(instant_cycles(network))}
        for job, options, need in network.conditions:
            clock.check()
            relied_on = [
                len(options) == 1 or self.flag(hint_end[option] <= hint.start[job] and settled[option] < settled[job])
                for option in options
            ]
            self.only_if_enough(True, relied_on, need)
            for option, flag in zip(options, relied_on):
                condition = [] if flag is True else [flag]  # True would become a variable without a hint
                self.model.add(end[option] <= self.start[job]).only_enforce_if(condition)
                if option in depth and job in depth:
                    self.model.add(depth[option] < depth[job]).only_enforce_if(condition)
        # Zero-length jobs get no interval: CP-SAT would keep them out of other jobs' intervals.
        timed = [(start, length) for start, length in zip(self.start, network.duration) if length]
        self.share_machines([self.model.new_fixed_size_interval_var(*job, "") for job in timed])
        if not network.makespan:
            return total(zip(network.weight, end))
        makespan = self.integer(witness(network)[1], hint.value, hint.value)
        for job_end in end:
            self.model.add(job_end <= makespan)
        return makespan

    def read(self, values: Values) -> list[int]:
        return ascending([values[start.index] for start in self.start])

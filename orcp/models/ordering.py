"""One machine without release dates, in linear ordering variables."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from orcp.forms.network import Network, ascending
from orcp.forms.timeline import dispatch, follow
from orcp.models.formulation import Formulation, Term, Values, negated, total
from orcp.models.linear_order import LinearOrder, Triple
from orcp.problems.clock import Clock


class JobOrdering(Formulation[Network]):
    """A job precedes k only if enough of its options do, which extends (4.37) of Happach (2020).

    Those rows make the LP nearly tight. Once each job's first option is chosen the rest is AND-precedence,
    under which cycles among the flags can be undone at no cost (Ambühl and Mastrolilli 2009). So the cubic
    number of transitivity clauses is left out, and one is added only where that fails.
    """

    name = "ordering"
    is_settled_by_its_lp = True

    def __init__(self, form: Network) -> None:
        super().__init__(form)
        self.triples: set[Triple] = set()

    def accepts(self) -> bool:
        return self.form.is_sequencing

    def size(self) -> int:
        return self.form.size * (2 * self.form.size + 4 * self.form.arc_count)

    def write(self, plan: Sequence[int], clock: Clock) -> Term:
        network, jobs = self.form, range(self.form.size)
        arcs = [(earlier, job) for job in jobs for earlier in network.after_all[job]]
        hint = follow(network, plan).finished
        self.order = LinearOrder(self, hint, arcs, clock)
        self.order.forbid_cycles(sorted(self.triples))
        before = self.order.before
        for job, options, need in network.conditions:
            clock.check()
            for other in jobs:
                earlier = [before[option][other] for option in options if option != job]
                self.only_if_enough(other == job or before[job][other], earlier, need)
            if need == 1 and len(rivals := [option for option in options if option != job]) > 1:
                self._first_option_enables(job, rivals, min(rivals, key=hint.index))
        return total((network.duration[i] * network.weight[j], i == j or before[i][j]) for i in jobs for j in jobs)

    def _first_option_enables(self, job: int, options: list[int], hinted: int) -> None:
        before = self.order.before
        is_first = [self.flag(option == hinted) for option in options]
        self.model.add_exactly_one(is_first)
        for option, first in zip(options, is_first):
            for other in range(self.form.size):
                if other != option:
                    must = other == job or other in options or before[job][other]
                    self.some((negated(first), negated(must), before[option][other]))

    def read(self, values: Values) -> list[int]:
        cost = np.outer(np.array(self.form.duration, float), np.array(self.form.weight, float))
        before = _untangled(self.order.matrix(values), cost.T - cost)
        return dispatch(self.form, ascending(before.sum(axis=0).tolist())).order

    def tighten(self, values: Values) -> bool:
        cycles = self.order.cycles(values)
        self.triples |= cycles
        return bool(cycles)


def _untangled(before: NDArray[np.bool_], reversal_cost: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Reversing every pair that forms a cycle with one job frees that job. For some job it costs nothing."""
    for _ in before:
        flags = before.astype(float)
        if not len(tangled := np.flatnonzero((flags @ flags * flags.T).sum(axis=1))):
            break
        job = tangled[(flags @ (flags * reversal_cost) * flags.T).sum(axis=1)[tangled].argmin()]
        pairs = before[job][:, None] & before & before[:, job]
        before = before & ~pairs | pairs.T
    return before

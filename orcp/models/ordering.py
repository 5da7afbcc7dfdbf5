"""One machine without release dates, in linear ordering variables."""

from collections.abc import Sequence

from orcp.models.formulation import Formulation, Term, Values, total
from orcp.models.linear_order import LinearOrder, Triple
from orcp.problems.clock import Clock
from orcp.problems.forms.network import Network
from orcp.problems.forms.timeline import dispatch, follow


class Ordering(Formulation[Network]):
    """A job precedes k only if enough of its options do, which extends (4.37) of Happach (2020).

    Those rows make the LP nearly tight by themselves, so the cubic number of transitivity clauses is added
    only where a solution has a cycle.
    """

    name = "ordering"

    def __init__(self, form: Network) -> None:
        super().__init__(form)
        self.triples: set[Triple] = set()

    def accepts(self) -> bool:
        return self.form.is_sequencing

    def size(self) -> int:
        return self.form.size * (2 * self.form.size + 2 * self.form.arc_count)

    def write(self, plan: Sequence[int], clock: Clock) -> Term:
        network, jobs = self.form, range(self.form.size)
        arcs = [(earlier, job) for job in jobs for earlier in network.after_all[job]]
        self.order = LinearOrder(self, follow(network, plan).finished, arcs, clock)
        self.order.forbid_cycles(sorted(self.triples))
        before = self.order.before
        for job, options, need in network.conditions:
            clock.check()
            for other in jobs:
                earlier = [before[option][other] for option in options if option != job]
                self.only_if_enough(other == job or before[job][other], earlier, need)
        return total((network.duration[i] * network.weight[j], i == j or before[i][j]) for i in jobs for j in jobs)

    def read(self, values: Values) -> list[int]:
        return dispatch(self.form, self.order.order(values)).order

    def tighten(self, values: Values) -> bool:
        cycles = self.order.cycles(values)
        self.triples |= cycles
        return bool(cycles)

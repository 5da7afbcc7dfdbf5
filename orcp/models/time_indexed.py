"""Weighted sums with short horizons, in time-indexed variables."""

from collections.abc import Sequence

from orcp.forms.network import Network, ascending
from orcp.forms.timeline import follow
from orcp.models.formulation import Flag, Formulation, Term, Values, holds, negated, total
from orcp.models.timing import instant_cycles, start_windows
from orcp.problems.clock import Clock


class TimeIndexed(Formulation[Network]):
    """A flag for "job j has started by time t". Precedence then holds at every time separately."""

    name = "time-indexed"

    def accepts(self) -> bool:
        return not self.form.makespan and not instant_cycles(self.form)

    def size(self) -> int:
        return self.form.horizon * (4 * self.form.size + self.form.arc_count)

    def suits(self) -> bool:
        return self.form.horizon <= 40 * self.form.size

    def write(self, plan: Sequence[int], clock: Clock) -> Term:
        network, hint = self.form, follow(self.form, plan)
        self.windows = start_windows(network, hint.value)
        self.flags = [
            [self.flag(start <= time) for time in range(first, last)]
            for (first, last), start in zip(self.windows, hint.start)
        ]
        for time in range(network.horizon + 1):
            clock.check()
            started = [self._started(job, time) for job in range(network.size)]
            ended = [self._started(job, time - length) for job, length in enumerate(network.duration)]
            self.model.add(total((1, f) for f in started) - total((1, f) for f in ended) <= network.machines)
            for job, flag in enumerate(started):
                self.some((negated(flag), self._started(job, time + 1)))
            for job, options, need in network.conditions:
                self.only_if_enough(started[job], [ended[option] for option in options], need)
        latest = [last + length for (_, last), length in zip(self.windows, network.duration)]
        savings = total((weight, flag) for weight, flags in zip(network.weight, self.flags) for flag in flags)
        return total(zip(network.weight, latest)) - savings

    def _started(self, job: int, time: int) -> Flag:
        first, last = self.windows[job]
        return self.flags[job][time - first] if first <= time < last else time >= last

    def read(self, values: Values) -> list[int]:
        return ascending(
            [last - sum(holds(flag, values) for flag in flags) for (_, last), flags in zip(self.windows, self.flags)]
        )

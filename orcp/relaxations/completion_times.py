"""LPs in completion times: (4.4) for one machine and (5.5) for the shop, in Happach (2020)."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from orcp.forms.network import Network
from orcp.forms.shop import ShopForm
from orcp.problems.clock import Clock
from orcp.relaxations.linear_program import TOLERANCE, LinearProgram, Row, check_size

_TERMS_A_ROUND = 100_000


class CompletionProgram(LinearProgram):
    """The rows for sets of jobs are found by separation: prefixes by completion time, for each release date.

    `first_rows` names a machine and a set of jobs for each row to begin with.
    """

    def __init__(
        self,
        form: Network | ShopForm,
        clock: Clock,
        first_rows: Iterable[tuple[int, Sequence[int]]] = (),
        lazily: bool = False,
    ) -> None:
        super().__init__(form.ceiling, clock)
        self._with_squares = isinstance(form, Network)
        self._duration = np.array(form.duration, float).reshape(form.size, form.machines).T
        self._release = np.array(form.release, float).reshape(form.size, form.machines).T
        check_size(form.size * (form.size // 4), clock)
        # Safe bounds need bounded variables. No row asks for as much as twice the horizon.
        self.end = [self.variable(0, 2 * form.horizon) for _ in form.weight]
        self.pay(zip(form.weight, self.end))
        for job, end in enumerate(self.end):
            if isinstance(form, ShopForm):
                latest = max(2 * date + length for date, length in zip(form.release[job], form.duration[job]))
                self.at_least([(2, end)], latest)
            else:
                self.at_least([(1, end)], form.release[job] + form.duration[job])
                for earlier in form.after_all[job]:
                    self.at_least([(1, end), (-1, self.end[earlier])], form.duration[job])
        for machine, jobs in first_rows:
            lengths = self._duration[machine]
            self.at_least(*self._row([(job, int(lengths[job])) for job in jobs if lengths[job]], 0))
        self.solve(self._violated, lazily)

    @property
    def ends(self) -> list[float]:
        return [self.values[end] for end in self.end]

    def _violated(self, values: Sequence[float]) -> Iterator[Row]:
        """On many jobs the rows are long and alike, so a round takes an even sample of them."""
        found = list(self._violated_prefixes())
        for jobs, duration, date in found[:: 1 + len(found) * len(self.end) // _TERMS_A_ROUND]:
            yield self._row(sorted((int(job), int(duration[job])) for job in jobs), date)

    def _violated_prefixes(self) -> Iterator[tuple[NDArray[np.intp], NDArray[np.float64], int]]:
        ends = np.array(self.ends)
        order = np.argsort(ends, kind="stable")
        for duration, release in zip(self._duration, self._release):
            for date in np.unique(release[duration > 0]):
                self.clock.check()
                jobs = order[(release[order] >= date) & (duration[order] > 0)]
                length = duration[jobs]
                load = length.cumsum()
                least = load * (2 * date + load) + self._with_squares * (length**2).cumsum()
                shortfall = least * (1 - TOLERANCE) - 2 * (length * ends[jobs]).cumsum()
                # The most violated prefix would do. Every local peak saves most of the rounds.
                padded = np.r_[0, shortfall, 0]
                peaks = (shortfall > 0) & (shortfall >= padded[:-2]) & (shortfall >= padded[2:])
                for last in np.flatnonzero(peaks):
                    yield jobs[: last + 1], duration, int(date)

    def _row(self, jobs: list[tuple[int, int]], date: int) -> Row:
        load = sum(length for _, length in jobs)
        squares = sum(length**2 for _, length in jobs) * self._with_squares
        return [(2 * length, self.end[job]) for job, length in jobs], load * (2 * date + load) + squares

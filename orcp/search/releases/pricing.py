"""Finding a good rent and good tolls for `tariff`. Any give a bound, so nothing here has to be exact.

Each job's choice of a start is softened by a temperature, which makes the bound smooth enough for a quasi-Newton
method. The unknowns are slopes: a slope moves only the jobs that run near it, so they hardly interact.
"""

import math

import numpy as np
from scipy.optimize import Bounds, minimize
from scipy.special import expit

from orcp.compiled.kernels import Array, inner, kernel
from orcp.problems.clock import Clock
from orcp.search.releases.jobs import Jobs

_NEGLIGIBLE = 16  # a start that is this many temperatures worse than the best is not taken
_STEPS = 80  # at each temperature


class Pricing:
    """Only the time up to the end of a good schedule has a price.

    The unknowns are, for each period, how far the rent falls and how far each toll does; and then
    a correction to the rent of each unit of time.
    """

    def __init__(self, jobs: Jobs, end: Array) -> None:
        """`end` has the completion times of a good schedule."""
        self.jobs, self.length = jobs, max(1.0, float(jobs.duration.mean()))
        self.period = int(self.length)
        self.periods = int(end.max()) // self.period + 1
        self.times = self.periods * self.period
        self.temperature = self.length * max(1.0, float(jobs.weight.mean()))
        # Units that give all unknowns a like effect on the bound's curvature.
        self.fall_unit, self.correction_unit = 0.3 / self.length, 3 / self.length**0.5
        falls = np.zeros((1 + len(jobs.owner), self.periods))
        falls[0] = np.bincount(end // self.period, jobs.weight, self.periods) / self.fall_unit
        self.unknowns = np.r_[falls.ravel(), np.zeros(self.times)]
        lowest = np.full(len(self.unknowns), -np.inf)
        lowest[self.periods : falls.size] = 0
        self.limits = Bounds(lowest)

    def cool(self, clock: Clock) -> None:
        """Halves the temperature, and moves the prices towards their best for it."""

        def negated(scaled: Array) -> tuple[float, Array]:
            clock.check()
            value, gradient = self._soft_bound(scaled * self.temperature)
            return -value / self.temperature, -gradient

        self.temperature /= 2
        options = {"maxfun": _STEPS, "maxiter": _STEPS, "ftol": 0, "gtol": 1e-3, "maxcor": 8}
        start = self.unknowns / self.temperature
        found = minimize(negated, start, jac=True, method="L-BFGS-B", bounds=self.limits, options=options)
        self.unknowns = found.x * self.temperature

    def prices(self, horizon: int) -> tuple[Array, Array]:
        """The rent from each time on, and each condition's toll at each time."""
        rate, tolls = self._curves(self.unknowns)
        later = (0, max(0, horizon + 1 - self.times))
        rent = np.pad(_from_here_on(np.maximum(rate, 0)), later)
        return rent[: horizon + 1], np.pad(tolls, ((0, 0), later))[:, : horizon + 1]

    def _curves(self, unknowns: Array) -> tuple[Array, Array]:
        """The rent of each unit of time, which may be negative here, and the tolls."""
        falls, correction = unknowns[: -self.times].reshape(-1, self.periods), unknowns[-self.times :]
        curves = _from_here_on(np.repeat(falls / self.period, self.period, axis=1))
        return self.fall_unit * curves[0] + self.correction_unit * correction, curves[1:]

    def _soft_bound(self, unknowns: Array) -> tuple[float, Array]:
        """With its gradient."""
        rate, tolls = self._curves(unknowns)
        curves = np.zeros((1 + len(tolls), self.times + int(self.jobs.duration.max())))
        curves[0, : self.times], curves[1:, : self.times] = _from_here_on(rate), tolls
        paid = np.zeros(curves.shape)
        value = _soft_starts(self.jobs, curves, self.temperature, np.empty(self.times), paid)
        # A negative rent is not refunded.
        softness = self.temperature / self.length
        value -= softness * np.logaddexp(0, rate / softness).sum()
        paid = paid[:, : self.times]
        overbooked = paid[0].cumsum() - expit(rate / softness)
        paid[0] = self.fall_unit * overbooked
        by_fall = paid.cumsum(axis=1).reshape(-1, self.period) @ np.full(self.period, 1 / self.period)
        return value, np.r_[by_fall, self.correction_unit * overbooked]


def _from_here_on(values: Array) -> Array:
    return values[..., ::-1].cumsum(axis=-1)[..., ::-1]


@kernel
def _soft_starts(jobs: Jobs, curves: Array, temperature: float, row: Array, paid: Array) -> float:
    """The sum of the jobs' soft minima. `paid` gets how often each point of the rent and the tolls is paid, net."""
    total = 0.0
    for job in range(len(jobs.duration)):
        start, end = jobs.head[job], jobs.head[job] + jobs.duration[job]
        cost, owned = row[start:], range(1 + jobs.first_owned[job], 1 + jobs.first_owned[job + 1])
        earned = jobs.served[jobs.first_served[job] : jobs.first_served[job + 1]]
        at_start, at_end = curves[0, start:], curves[0, end:]
        for delay in range(len(cost)):
            cost[delay] = jobs.weight[job] * float(end + delay) + at_start[delay] - at_end[delay]
        for curve in owned:
            _add(cost, curves[curve, start:], 1.0)
        for condition in earned:
            _add(cost, curves[1 + condition, end:], -1.0)
        least, first, last = _soften(cost, temperature)
        total += least
        chance, start, end = cost[first:last], start + first, end + first
        _add(paid[0, start:], chance, 1.0)
        _add(paid[0, end:], chance, -1.0)
        for curve in owned:
            _add(paid[curve, start:], chance, 1.0)
        for condition in earned:
            _add(paid[1 + condition, end:], chance, -1.0)
    return total


@inner
def _add(target: Array, values: Array, sign: float) -> None:
    for index in range(min(len(target), len(values))):
        target[index] += sign * values[index]


@inner
def _soften(cost: Array, temperature: float) -> tuple[float, int, int]:
    """The soft minimum, and the range outside which all is negligible. Within it, costs turn into chances."""
    least, first, last, total = np.inf, 0, len(cost), 0.0
    for value in cost:
        least = value if value < least else least
    while cost[first] > least + _NEGLIGIBLE * temperature:
        first += 1
    while cost[last - 1] > least + _NEGLIGIBLE * temperature:
        last -= 1
    chance = cost[first:last]
    for index in range(len(chance)):
        chance[index] = math.exp((least - chance[index]) / temperature)
        total += chance[index]
    for index in range(len(chance)):
        chance[index] *= 1 / total
    return least - temperature * math.log(total), first, last

"""What a transition costs, seen from the front of the order or from its back.

A state is a cut of the order, and its key is the set of jobs before the cut. A direction has placed the jobs between
its own end and the cut. What it has *spent* is their slack, the regrets among them, and its part of each regret
across the cut; so the spending of the two directions adds up to the excess at every cut. What it *owes* counts the
regrets across the cut in full. Neither ever falls, and neither exceeds the excess.
"""

import numpy as np

from orcp.compiled.kernels import Array
from orcp.compiled.vectors import aligned
from orcp.search.shops.reduced_costs import ReducedCosts
from orcp.search.shops.transitions import LANES, Transitions

_HANDOVER = 0.3  # the stretch in the middle of the order over which regrets pass from one direction to the other
_LEAST_PART = 0.01  # so that neither direction finds a job from the far end free to place


def both_directions(costs: ReducedCosts) -> tuple["Direction", "Direction"]:
    """Front and back. Each takes the regrets of the pairs near its own end, where they prune the most states."""
    middle = (costs.place + costs.place[:, None]) / 2
    early = (0.5 + (0.5 - middle) / _HANDOVER).clip(_LEAST_PART, 1 - _LEAST_PART)
    front = (costs.regret * early).astype(np.int64).clip(0, costs.regret)
    return Direction(costs, front), Direction(costs, costs.regret - front, backward=True)


class Direction:
    """`part[a, b]` is what it pays of the regret of a before b, while the cut is between them."""

    def __init__(self, costs: ReducedCosts, part: Array, backward: bool = False) -> None:
        self.costs, self.backward, self.size = costs, backward, costs.size
        turned = np.transpose if backward else np.asarray
        # From here on, [j, k] is about this direction placing j and then k.
        ban = turned(costs.banned) * costs.barred
        regret, part = turned(costs.regret), turned(part)
        self._regret, self._part = regret + ban, part + ban
        self._spent = self._linear(self._part, regret - part)
        self._owed = self._linear(self._regret, np.zeros_like(regret))
        loads = np.hstack([costs.work, costs.carries])
        self._loads = np.pad(loads, ((0, 0), (0, -loads.shape[1] % LANES)))
        self._dates = np.pad(costs.date, (0, self._loads.shape[1] - len(costs.date)))

        common = np.full(self.size, costs.common)
        self._weights = np.array([costs.own, common] if backward else [common, costs.own])
        if not backward:
            self._ahead = np.where(costs.carries, costs.work, -costs.barred).T
        else:  # only the common weight pays for the set before a job, and with it every machine carries every job
            self._ahead = -costs.work.T[: len(costs.date) if costs.common else 0]

    def _linear(self, while_open: Array, once_placed: Array) -> tuple[Array, Array]:
        """The price of each job but for makespans: when no job is before the cut, and what each one there adds."""
        twice = np.eye(self.size, dtype=np.int64) * self.costs.barred
        at_first = while_open.sum(axis=1) - self.costs.alone
        placing = once_placed - while_open.T + twice
        if self.backward:
            return at_first + placing.sum(axis=0), -placing - self.costs.cost
        return at_first, placing - self.costs.cost

    def candidates(self, depth: int, always: Array, ever: Array, spendable: int, owable: int) -> Array:
        """The jobs that a layer could place next. `always` are before all its cuts, and `ever` before some.

        A job is priced at least by its regrets against the open jobs. Those are the ones that no state has placed,
        and a known number of the ones on which the states differ.
        """
        placed, untouched = (~ever, always) if self.backward else (always, ~ever)
        jobs, still_open = np.flatnonzero(~placed), self.size - depth - np.count_nonzero(untouched)
        for regret, most in (self._regret, owable), (self._part, spendable):
            cheapest = np.sort(regret[jobs][:, ever & ~always])[:, :still_open]
            jobs = jobs[regret[jobs] @ untouched + cheapest.sum(axis=1) < most]
        return jobs

    def transitions(self, jobs: Array) -> tuple[Transitions, Array]:
        """The tables for placing one of `jobs`, and their sums when no job is before the cut."""
        padded = np.resize(jobs, len(jobs) + -len(jobs) % LANES)
        (spent, more_spent), (owed, more_owed) = self._spent, self._owed
        effect = np.hstack([more_spent.take(padded, axis=1), more_owed.take(padded, axis=1), self._loads])
        ahead, weights = self._ahead.take(padded, axis=1), self._weights.take(padded, axis=1)
        tables = map(aligned, (jobs, effect, weights, ahead))
        sums = np.concatenate([spent[padded], owed[padded], self._dates])
        return Transitions(self.backward, len(self.costs.date), *tables), sums

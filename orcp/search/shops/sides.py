"""What a step costs, seen from the front of the order or from its back.

A state is a cut of the order, and its key is the set of jobs before the cut. A side has placed the jobs between
its own end and the cut. What it has *spent* is their slack, the regrets among them, and its part of each regret
across the cut; so the two sides' spending adds up to the excess at every cut. What it *owes* counts the regrets
across the cut in full. Neither ever falls, and neither exceeds the excess.
"""

import numpy as np

from orcp.compiled.kernels import Array
from orcp.search.shops.blocks import BLOCK, aligned
from orcp.search.shops.excess import Excess
from orcp.search.shops.expansion import Steps

_HANDOVER = 0.3  # the stretch in the middle of the order over which regrets pass from one side to the other
_LEAST_PART = 0.01  # so that neither side finds a job from the far end free to place


def both_sides(excess: Excess) -> tuple["Side", "Side"]:
    """Front and back. Each takes the regrets of the pairs near its own end, where they prune the most states."""
    middle = (excess.place + excess.place[:, None]) / 2
    early = (0.5 + (0.5 - middle) / _HANDOVER).clip(_LEAST_PART, 1 - _LEAST_PART)
    front = (excess.regret * early).astype(np.int64).clip(0, excess.regret)
    return Side(excess, front), Side(excess, excess.regret - front, backward=True)


class Side:
    """`part[a, b]` is what it pays of the regret of a before b, while the cut is between them."""

    def __init__(self, excess: Excess, part: Array, backward: bool = False) -> None:
        self.excess, self.backward, self.size = excess, backward, excess.size
        turned = np.transpose if backward else np.asarray
        # From here on, [j, k] is about this side placing j and then k.
        ban = turned(excess.banned) * excess.barred
        regret, part = turned(excess.regret), turned(part)
        self._regret, self._part = regret + ban, part + ban
        self._spent = self._linear(self._part, regret - part)
        self._owed = self._linear(self._regret, np.zeros_like(regret))
        lanes = np.hstack([excess.work, excess.carries])
        self._lanes = np.pad(lanes, ((0, 0), (0, -lanes.shape[1] % BLOCK)))
        self._dates = np.pad(excess.date, (0, self._lanes.shape[1] - len(excess.date)))

        common = np.full(self.size, excess.common)
        self._weights = np.array([excess.own, common] if backward else [common, excess.own])
        if not backward:
            self._ahead = np.where(excess.carries, excess.work, -excess.barred).T
        else:  # only the common weight pays for the set before a job, and with it every lane carries every job
            self._ahead = -excess.work.T[: len(excess.date) if excess.common else 0]

    def _linear(self, while_open: Array, once_placed: Array) -> tuple[Array, Array]:
        """The price of each job but for makespans: when no job is before the cut, and what each one there adds."""
        twice = np.eye(self.size, dtype=np.int64) * self.excess.barred
        at_first = while_open.sum(axis=1) - self.excess.alone
        placing = once_placed - while_open.T + twice
        if self.backward:
            return at_first + placing.sum(axis=0), -placing - self.excess.cost
        return at_first, placing - self.excess.cost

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

    def steps(self, jobs: Array) -> tuple[Steps, Array]:
        """The tables for placing one of `jobs`, and their sums when no job is before the cut."""
        padded = np.resize(jobs, len(jobs) + -len(jobs) % BLOCK)
        (spent, more_spent), (owed, more_owed) = self._spent, self._owed
        effect = np.hstack([more_spent.take(padded, axis=1), more_owed.take(padded, axis=1), self._lanes])
        ahead, weights = self._ahead.take(padded, axis=1), self._weights.take(padded, axis=1)
        tables = map(aligned, (jobs, effect, weights, ahead))
        sums = np.concatenate([spent[padded], owed[padded], self._dates])
        return Steps(self.backward, len(self.excess.date), *tables), sums

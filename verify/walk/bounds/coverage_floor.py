"""Covers with equal costs: no k elements leave less weight uncovered than the best k do. It has no multipliers.

The best are found by trying every set of elements, as a *front* from the first elements and a *back* from the rest.
"""

import numpy as np

from verify.budget import Budget, Unfinished
from verify.certificates.entries import Content, Rejected
from verify.walk.integers import Array, SubsetSums
from verify.walk.states import States
from verify.walk.steps.covers import PLACED, CoverSteps

_MOST_ELEMENTS = 48  # 2^48 sets are beyond any time limit, and their numbers still fit 64 bits
_BACK = 11  # elements
_FRONTS_AT_ONCE = 128


class CoverageFloor:
    def __init__(self, steps: CoverSteps, content: Content, budget: Budget) -> None:
        if not (steps.cost == 1).all():
            raise Rejected("a coverage floor needs equal costs")
        if len(steps.cost) > _MOST_ELEMENTS:
            raise Unfinished("it has too many sets of elements to try")
        self.steps, self.effort = steps, steps.effort
        floor = [steps.total_weight - covered for covered in best_coverage(steps, budget)]
        # Sums here and below count each set at most n + 1 times. With H = n, that is within the steps' ceiling.
        self.floor_from = steps.integers.array([sum(floor[size:]) for size in range(len(floor) + 2)])

    def least_cost(self, states: States) -> Array:
        """The weight that waits now, the weight that waits after the next element, and the floors after that."""
        steps, lacking = self.steps, self.steps.lacking(states.done)
        waiting = (lacking > 0) @ steps.weight
        later = self.floor_from[states.extra[:, PLACED].astype(int) + 2]
        least: Array = (states.cost + waiting + later)[:, None] + (waiting[:, None] - steps.gains(lacking == 1))
        return least


def best_coverage(steps: CoverSteps, budget: Budget) -> list[int]:
    """For each k from 0. A set is covered if, for some a, the front holds exactly a members and the back the rest."""
    size = len(steps.cost)
    cut = max(0, size - _BACK)
    budget.reserve(4 * _FRONTS_AT_ONCE * 2 ** (size - cut) * steps.integers.bytes)
    backs = _subsets(0, 2 ** (size - cut), size - cut)
    backs = backs[np.argsort(backs.sum(axis=1))]
    first_of_size = np.searchsorted(backs.sum(axis=1), np.arange(size - cut + 1))
    front_holds = steps.holds[:, :cut]
    cases = [(s, a) for s, need in enumerate(steps.need) for a in range(min(need, front_holds[s].sum()) + 1)]
    group, in_front = np.array(cases, int).reshape(-1, 2).T
    gained = steps.integers.zeros(len(cases), len(backs), budget)
    for row, (s, a) in zip(gained, cases):
        budget.spend(backs.size)
        row[backs @ steps.holds[s, cut:] >= steps.need[s] - a] = steps.weight[s]
    covered, members = SubsetSums(gained, budget), SubsetSums(front_holds[group].T, budget)
    best = np.zeros(size + 1, steps.integers.dtype)
    for first in range(0, 2**cut, _FRONTS_AT_ONCE):
        fronts = _subsets(first, min(first + _FRONTS_AT_ONCE, 2**cut), cut)
        budget.spend(len(fronts) * covered.steps)
        weights = covered(np.minimum(members(fronts), steps.need[group]) == in_front)
        sizes = fronts.sum(axis=1)[:, None] + np.arange(size - cut + 1)
        np.maximum.at(best, sizes, np.maximum.reduceat(weights, first_of_size, axis=1).astype(best.dtype))
    return list(map(int, best))


def _subsets(first: int, stop: int, size: int) -> Array:
    """Those with these numbers, as rows of Booleans."""
    subsets: Array = ((np.arange(first, stop)[:, None] >> np.arange(size)) & 1).astype(bool)
    return subsets

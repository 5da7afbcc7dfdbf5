"""The weights that are worst for the density greedy on a set cover, by linear programming.

Let the greedy take the elements as they are listed, and fix a rival order. A set matters only through the two members
that cover it in those orders, so pairs and single elements suffice. That the greedy takes each element in turn is
linear in the weights, and so are both costs. What is left to search for is the rival order.
"""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate
from random import Random
from typing import NamedTuple

import numpy as np

from heuristics.algorithm import Algorithm
from orcp.problems.clock import Clock
from orcp.problems.cover import CoverInstance
from orcp.runs.hunts.candidates import Candidate
from orcp.runs.hunts.findings import Subject
from orcp.runs.hunts.instance_classes import InstanceClass

_MOST_ELEMENTS = 30  # the LP is dense, with about n^2/2 rows and as many columns
_TRIES_AN_ELEMENT = 6  # of rival orders, without a gain


class _Optimum(NamedTuple):
    ratio: float
    weights: dict[tuple[int, int], float]  # by the member that covers the set for the greedy, and for the rival


def applies(subject: Subject, instance_class: InstanceClass, candidate: Candidate) -> bool:
    is_greedy = isinstance(subject, Algorithm) and subject.takes_densest_element
    is_set_cover = (
        isinstance(instance_class.model, CoverInstance) and max(candidate.need) == 1 and not any(candidate.after_all)
    )
    return is_greedy and is_set_cover and len(candidate.ids) <= _MOST_ELEMENTS


def proposal(candidate: Candidate, most: int, random: Random, clock: Clock) -> Candidate:
    """The same elements, with new sets of weights up to `most`. It is only a proposal, which the hunt measures."""
    size = len(candidate.ids)
    cost = [value / max(1, *candidate.duration) for value in candidate.duration]
    rival = random.sample(range(size), size)
    best, tries = _against_rival(cost, rival), 0
    while tries < _TRIES_AN_ELEMENT * size and not clock.expired:
        other = rival[:]
        other.insert(random.randrange(size), other.pop(random.randrange(size)))
        found = _against_rival(cost, other)
        tries = 0 if found.ratio > best.ratio + 1e-9 else tries + 1
        if found.ratio > best.ratio - 1e-9:
            best, rival = found, other
    if not best.weights:
        return candidate
    sets = {tuple(sorted({*pair})): weight for pair, weight in zip(best.weights, _whole(best.weights, most)) if weight}
    return replace(candidate.copy(), options=list(sets), need=[1] * len(sets), weight=list(sets.values()))


def _against_rival(cost: list[float], rival: list[int]) -> _Optimum:
    from scipy.optimize import linprog  # slow to import, and few hunts need it

    pairs = [(first, other) for place, other in enumerate(rival) for first in rival[place:] if first <= other]
    first, other = np.array(pairs).T
    rival_end = dict(zip(rival, accumulate(cost[element] for element in rival)))
    # When its turn comes, an element is at least as dense as every later one.
    turn, later = (column[:, None] for column in np.triu_indices(len(cost), 1))
    own_gain, later_gain = first == turn, (first >= turn) & ((first == later) | (other == later))
    rows = later_gain * np.take(cost, turn) - own_gain * np.take(cost, later)
    rival_cost = [[rival_end[element] for element in other]]
    solved = linprog(-np.cumsum(cost)[first], rows, np.zeros(len(rows)), rival_cost, [1], options={"presolve": False})
    return _Optimum(-solved.fun, dict(zip(pairs, solved.x))) if solved.success else _Optimum(0, {})


def _whole(weights: dict[tuple[int, int], float], most: int) -> list[int]:
    """In their exact proportions if those fit, since the LP's solution lives on ties."""
    heaviest = max(weights.values())
    shares = [Fraction(max(0, weight / heaviest)).limit_denominator(most) for weight in weights.values()]
    scale = min(most, math.lcm(*(share.denominator for share in shares)))
    return [round(share * scale) for share in shares]

"""Verdicts on approximation guarantees."""

from dataclasses import dataclass
from fractions import Fraction

from orcp.problems.numbers import Number, simplest
from orcp.problems.results import AlgorithmReport, Proof, Verdict


@dataclass(frozen=True)
class Evidence:
    """What is known about an instance's optimum."""

    best: Number  # the value of a checked solution
    lower_bound: Number
    proof: Proof
    certified: Number | None  # the bound that a confirmed certificate proves


def ratio(value: Number, base: Number) -> Number | None:
    """0/0 is 1; a positive value over 0 has no ratio."""
    if not base:
        return None if value else 1
    return simplest(Fraction(value, base))


def judge(name: str, objective: Number, guarantee: Number | None, evidence: Evidence) -> AlgorithmReport:
    """The verdict on a feasible answer."""
    verdict: Verdict = "inconclusive"
    basis = evidence.proof
    if guarantee is None:
        verdict = "no-guarantee"
    elif objective > guarantee * evidence.best:
        verdict = "violated"
    elif evidence.certified is not None and objective <= guarantee * evidence.certified:
        verdict, basis = "holds", "certificate"
    elif objective <= guarantee * evidence.lower_bound:
        verdict = "holds"
    low, high = ratio(objective, evidence.best), ratio(objective, evidence.lower_bound)
    return AlgorithmReport(name, objective, guarantee, low, high, verdict, basis)


def failed(name: str, guarantee: Number | None, failure: str) -> AlgorithmReport:
    """An algorithm that crashes or answers infeasibly has broken its promise, whatever its ratio."""
    return AlgorithmReport(name, None, guarantee, None, None, "violated", None, failure)

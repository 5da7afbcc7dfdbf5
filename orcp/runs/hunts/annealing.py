"""Annealing towards a high ratio, in runs of many lengths: from fresh starts, and from the best so far."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from orcp.problems.clock import Clock, GaveUp
from orcp.problems.instances import Instance
from orcp.runs.hunts import worst_weights
from orcp.runs.hunts.candidates import Candidate, candidate_of, case_of
from orcp.runs.hunts.findings import Finding, Subject
from orcp.runs.hunts.instance_classes import InstanceClass
from orcp.runs.hunts.measuring import Measure
from orcp.runs.hunts.moves import CandidateMoves

_HOT, _COLD = 0.02, 0.001  # a loss that is accepted about one time in three, as a share of the ratio's excess over 1
_SHORTEST_RUN, _RUNS_SO_FAR = 200, 4  # a run lasts up to one part in so many of all candidates before it
_FIRST_PROPOSAL = 2000  # of worst weights, whose LPs take about as long as so many candidates
_PATIENCE_AT_RATIO_1 = 150  # where the subject is optimal, nothing shows the way up


@dataclass(frozen=True)
class HuntTask:
    instance_class: InstanceClass
    subject: Subject
    start: Callable[[int], Instance]  # for a seed


@dataclass
class HuntState:
    """All the state of one core's search. It is plain data, so that it can travel between processes."""

    random: Random
    candidates: int = 0
    best: Finding | None = None
    best_candidate: Candidate | None = None
    obstacle: str = "the time limit ran out"
    current: Candidate | None = None
    score: float = 0
    age: int = 0  # of this run
    length: int = 0
    heat: float = 0
    next_proposal: int = _FIRST_PROPOSAL  # in candidates

    @property
    def is_over(self) -> bool:
        return self.best is not None and self.best.ratio is None


def advance(state: HuntState, task: HuntTask, clock: Clock, until: float = math.inf) -> HuntState:
    """Goes on until the clock runs out, or there have been `until` candidates."""
    moves, measure = CandidateMoves(task.instance_class, state.random), Measure(task.subject)
    peak = float(state.best.score) if state.best else 0.0
    while state.candidates < until and not clock.expired and peak < math.inf:
        if state.current is None or state.age >= (state.length if state.score > 1 else _PATIENCE_AT_RATIO_1):
            trial, least = _new_run(state, task, moves, clock), 0.0
        else:
            temperature = (
                state.heat * (_COLD / state.heat) ** (state.age / state.length) * min(1, 3 * (state.score - 1))
            )
            trial, least = moves.changed(state.current), state.score + temperature * math.log(1 - moves.unit())
        state.age += 1
        if trial == state.current:
            continue
        state.candidates += 1
        case = case_of(trial, task.instance_class)
        has_new_arcs = (
            state.current is None
            or trial.after_all != state.current.after_all
            or (not moves.is_cover and (trial.options, trial.need) != (state.current.options, state.current.need))
        )
        if (has_new_arcs and case.blocked()) or not task.instance_class.contains(case):
            continue
        try:
            measured = measure.of(case, least, clock)
        except GaveUp as reason:
            state.obstacle = str(reason)
            continue
        if measured is None:
            continue
        has_risen = measured.score > state.score
        state.current, state.score = trial, measured.score
        if measured.score > peak or (
            has_risen
            and measured.score > (measure.guarantee(case) or math.inf)
            and not (state.best and state.best.violated)
        ):
            finding = measure.finding(case, measured)
            if state.best is None or finding.rank > state.best.rank:
                state.best, state.best_candidate, peak = finding, trial, measured.score
    return state


def _new_run(state: HuntState, task: HuntTask, moves: CandidateMoves, clock: Clock) -> Candidate:
    random = state.random
    longest = max(_SHORTEST_RUN, state.candidates / _RUNS_SO_FAR)
    state.length = round(longest * (_SHORTEST_RUN / longest) ** (random.random() ** 3))
    state.current, state.score = None, 0.0
    state.age, state.heat = 0, _HOT
    if state.best_candidate and state.best and state.best.score > 1:
        is_due = state.candidates >= state.next_proposal
        if is_due and worst_weights.applies(task.subject, task.instance_class, state.best_candidate):
            state.next_proposal, state.heat = state.candidates * 5 // 4 + _FIRST_PROPOSAL, _COLD
            state.length = _SHORTEST_RUN
            return worst_weights.proposal(state.best_candidate, moves.heaviest, random, clock)
        if random.random() < 0.3:
            state.heat = _HOT * (_COLD / _HOT) ** (0.7 * random.random())
            return state.best_candidate
    fresh = candidate_of(task.start(random.getrandbits(30)), task.instance_class)
    return fresh if not state.candidates or random.random() < 0.25 else moves.squeezed(fresh)

"""Annealing towards a high ratio, in runs of many lengths: from fresh starts, and from the best so far."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from orcp.problems.clock import Clock, GaveUp
from orcp.problems.instances import Instance
from orcp.runs.hunts import weighing
from orcp.runs.hunts.drafts import Draft, case_of, draft_of
from orcp.runs.hunts.findings import Finding, Subject
from orcp.runs.hunts.grounds import Ground
from orcp.runs.hunts.measuring import Measure
from orcp.runs.hunts.moves import Moves

_HOT, _COLD = 0.02, 0.001  # a loss that is accepted about one time in three, as a share of the ratio's excess over 1
_SHORTEST_RUN, _RUNS_SO_FAR = 200, 4  # a run lasts up to one part in so many of all candidates before it
_FIRST_WEIGHING = 2000  # its LPs take about as long as so many candidates
_PATIENCE_AT_RATIO_1 = 150  # where the subject is optimal, nothing shows the way up


@dataclass(frozen=True)
class Task:
    ground: Ground
    subject: Subject
    start: Callable[[int], Instance]  # for a seed


@dataclass
class Climb:
    """All the state of one core's search. It is plain data, so that it can travel between processes."""

    random: Random
    candidates: int = 0
    best: Finding | None = None
    best_draft: Draft | None = None
    obstacle: str = "the time limit ran out"
    draft: Draft | None = None
    score: float = 0
    age: int = 0  # of this run
    length: int = 0
    heat: float = 0
    next_weighing: int = _FIRST_WEIGHING  # in candidates

    @property
    def is_over(self) -> bool:
        return self.best is not None and self.best.ratio is None


def advance(climb: Climb, task: Task, clock: Clock, until: float = math.inf) -> Climb:
    """Goes on until the clock runs out, or there have been `until` candidates."""
    moves, measure = Moves(task.ground, climb.random), Measure(task.subject)
    peak = float(climb.best.score) if climb.best else 0.0
    while climb.candidates < until and not clock.expired and peak < math.inf:
        if climb.draft is None or climb.age >= (climb.length if climb.score > 1 else _PATIENCE_AT_RATIO_1):
            trial, least = _new_run(climb, task, moves, clock), 0.0
        else:
            temperature = (
                climb.heat * (_COLD / climb.heat) ** (climb.age / climb.length) * min(1, 3 * (climb.score - 1))
            )
            trial, least = moves.changed(climb.draft), climb.score + temperature * math.log(1 - moves.unit())
        climb.age += 1
        if trial == climb.draft:
            continue
        climb.candidates += 1
        case = case_of(trial, task.ground)
        has_new_arcs = (
            climb.draft is None
            or trial.after_all != climb.draft.after_all
            or (not moves.is_cover and (trial.options, trial.need) != (climb.draft.options, climb.draft.need))
        )
        if (has_new_arcs and case.blocked()) or not task.ground.contains(case):
            continue
        try:
            measured = measure.of(case, least, clock)
        except GaveUp as reason:
            climb.obstacle = str(reason)
            continue
        if measured is None:
            continue
        has_risen, climb.draft, climb.score = measured.score > climb.score, trial, measured.score
        if measured.score > peak or (
            has_risen
            and measured.score > (measure.guarantee(case) or math.inf)
            and not (climb.best and climb.best.violated)
        ):
            finding = measure.finding(case, measured)
            if climb.best is None or finding.rank > climb.best.rank:
                climb.best, climb.best_draft, peak = finding, trial, measured.score
    return climb


def _new_run(climb: Climb, task: Task, moves: Moves, clock: Clock) -> Draft:
    random = climb.random
    longest = max(_SHORTEST_RUN, climb.candidates / _RUNS_SO_FAR)
    climb.length = round(longest * (_SHORTEST_RUN / longest) ** random.random() ** 3)
    is_first, climb.draft, climb.score, climb.age, climb.heat = not climb.candidates, None, 0.0, 0, _HOT
    if climb.best_draft and climb.best and climb.best.score > 1:
        if climb.candidates >= climb.next_weighing and weighing.applies(task.subject, task.ground, climb.best_draft):
            climb.next_weighing, climb.heat = climb.candidates * 5 // 4 + _FIRST_WEIGHING, _COLD
            climb.length = _SHORTEST_RUN
            return weighing.reweighed(climb.best_draft, moves.heaviest, random, clock)
        if random.random() < 0.3:
            climb.heat = _HOT * (_COLD / _HOT) ** (0.7 * random.random())
            return climb.best_draft
    fresh = draft_of(task.start(random.getrandbits(30)), task.ground)
    return fresh if is_first or random.random() < 0.25 else moves.squeezed(fresh)

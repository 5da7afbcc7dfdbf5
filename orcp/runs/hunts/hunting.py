"""`orcp.hunt`: climb from random starts, then shrink the worst instance found."""

import math
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from random import Random

from orcp.families.catalogue import generate, named_family
from orcp.formats.native import from_json
from orcp.forms.case import Case
from orcp.problems.clock import Clock, GaveUp, seconds
from orcp.problems.errors import InputError
from orcp.problems.instances import Instance
from orcp.problems.numbers import Number, Numeric, whole
from orcp.runs.bounding import named_relaxation, require_applicable
from orcp.runs.hunts import edits
from orcp.runs.hunts.findings import Finding, Measure, of_algorithm, of_relaxation
from orcp.runs.own_algorithm import Choice, chosen
from orcp.runs.trial import require_runnable
from orcp.solver.options import TIME_LIMIT
from orcp.solver.supervisor import supervise

_PATIENCE = 500  # candidates without progress before a fresh start
_PATIENCE_AT_RATIO_1 = 25  # where the subject is optimal, nothing shows the way up
_TEMPERATURE = 0.01  # a relative loss that the climb accepts about one time in three
_LARGEST, _LARGEST_FOR_AN_LP = 1000, 20  # a time-indexed LP grows with the numbers
_SHRINKING_SHARE = 0.15


def hunt(
    family: str,
    size: int,
    *,
    algorithm: Choice | None = None,
    relaxation: str | None = None,
    guarantee: Numeric | None = None,
    machines: int | None = None,
    time_limit: float = TIME_LIMIT,
    steps: int | None = None,
    seed: int = 0,
    progress: Callable[[Finding], object] | None = None,
) -> Finding:
    """The worst instance found for an algorithm or a relaxation, shrunk. Ctrl-C returns the worst so far.

    If it breaks the guarantee, it is shrunk as far as it still does. `steps` ends the climb repeatably.
    """
    clock = Clock(seconds(time_limit))
    if not named_family(family).varies:
        raise InputError(f"the family {family} is a fixed construction, with no class to hunt in")
    first = Case(generate(family, size, seed, machines=machines))
    search = _Search(family, _measure(first, algorithm, relaxation, guarantee), Random(seed))
    largest = _LARGEST if relaxation is None else _LARGEST_FOR_AN_LP
    budget = math.inf if steps is None else whole(steps, "steps", 1)

    def tick() -> None:
        if progress and search.best:
            progress(search.best[0])

    def start(number: int) -> Instance:
        return generate(family, size, seed + number * 1_000_003, machines=machines)

    climbing = clock.share(1 - _SHRINKING_SHARE)
    interrupted = supervise(lambda: search.climb(start, budget, largest, climbing), climbing, tick)
    if search.best is None:
        if interrupted:
            raise KeyboardInterrupt
        raise InputError(f"no instance could be measured: {search.obstacle}")
    shrinking = Clock(2, clock) if interrupted else clock
    supervise(lambda: search.shrink(shrinking), shrinking, tick)
    return search.best[0]


def _measure(first: Case, algorithm: Choice | None, relaxation: str | None, guarantee: Numeric | None) -> Measure:
    if (algorithm is None) == (relaxation is None):
        raise InputError("a hunt needs either an algorithm or a relaxation")
    algorithms = chosen(None if algorithm is None else [algorithm], guarantee)
    if relaxation is not None:
        require_applicable(named_relaxation(relaxation), first)
        return of_relaxation(named_relaxation(relaxation))
    require_runnable(algorithms[0], first)
    return of_algorithm(algorithms[0])


class _Search:
    def __init__(self, family: str, measure: Measure, random: Random) -> None:
        self.family, self.measure, self.random = named_family(family), measure, random
        self.varies = self.family.varies.split()
        self.best: tuple[Finding, edits.Draft] | None = None
        self.obstacle = "the time limit ran out"

    def _finding(self, draft: edits.Draft, clock: Clock) -> Finding | None:
        clock.check()
        try:
            case = Case(from_json(draft))
        except InputError:
            return None
        if case.blocked() or not self.family.contains(case):
            return None
        try:
            return self.measure(case, clock.share(0.25))
        except GaveUp as reason:
            self.obstacle = str(reason)
            return None

    def climb(self, start: Callable[[int], Instance], steps: float, largest: int, clock: Clock) -> None:
        for number in count():
            draft = edits.draft_of(start(number), self.varies)
            trial = edits.squeezed(draft, self.varies, self.random) if number % 4 else draft
            score = peak = 0.0
            stalled = 0
            while stalled < (_PATIENCE if peak > 1 else _PATIENCE_AT_RATIO_1):
                if (steps := steps - 1) < 0:
                    return
                stalled += 1
                if finding := self._finding(trial, clock):
                    if self.best is None or _rank(finding) > _rank(self.best[0]):
                        self.best = finding, trial
                    if finding.ratio is None:
                        return
                    # Where nearly everything is optimal, a small loss would undo all progress.
                    tolerance = _TEMPERATURE * min(score, 5 * (score - 1)) * self.random.expovariate(1)
                    if float(finding.ratio) >= score - tolerance:
                        draft, score = trial, float(finding.ratio)
                    if score > peak * 1.001:
                        peak, stalled = score, 0
                trial = edits.mutated(draft, self.varies, largest, self.random)

    def shrink(self, clock: Clock) -> None:
        with suppress(StopIteration):
            while self.best and self.best[0].score > 1:
                worst, draft = self.best
                measured = ((self._finding(trial, clock), trial) for trial in edits.simpler(draft, self.varies))
                self.best = next(
                    (finding, trial)
                    for finding, trial in measured
                    if finding and (finding.violated if worst.violated else finding.score >= worst.score)
                )


def _rank(finding: Finding) -> tuple[bool, Number | float]:
    return finding.violated, finding.score

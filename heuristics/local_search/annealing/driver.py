"""Simulated annealing with geometric cooling and restarts, for any neighbourhood.

A turn is one cooling in each thread, from the incumbent. Each has twice the moves of the last, so no length has to be
guessed. Time plays no part unless it runs short, so one worker repeats its answer.
"""

import math
from abc import ABC, abstractmethod
from functools import partial
from itertools import count, islice
from typing import Any, Generic, NamedTuple, TypeVar

from orcp.compiled.kernels import Array, inner, random_state, random_unit
from orcp.compiled.running import Resources, Turns, in_threads, stop_flag
from orcp.forms.incumbent import Form, Incumbent
from orcp.problems.clock import Clock

_Form = TypeVar("_Form", bound=Form)
_State = TypeVar("_State")

_LONGEST_FIRST = 1.0  # seconds: other engines wait for the first cooling
_SECONDS_A_TERM = 5e-7  # to set out from a plan, and to value the result
_FEWEST_STAGES = 40  # temperatures in a cooling
_LONGEST_STAGE = 0.01  # seconds: a cooling that hurries must still lower its temperature in small steps
_FOUR_DOUBLINGS = 2 + 4 + 8 + 16  # times the last cooling. With less time, one long cooling beats several short ones
_HURRY_FROM = 0.05  # of its time. Until then a cooling may lag, so that a slow start does not change its course
_HURRY_UNTIL = 0.97  # the rest is kept for valuing the plan


class Footprint(NamedTuple):
    bytes_each: int  # thread
    bytes_shared: int = 0


class Neighbourhood(ABC, Generic[_Form, _State]):
    """The moves on one form. Threads share it, and each has a state of its own."""

    first_moves: int
    most_moves: int | None = None  # in one cooling. If set, none is stretched to take all the time
    seconds_a_move: float  # on a nominal core

    @abstractmethod
    def __init__(self, form: _Form, incumbent: Incumbent) -> None: ...

    @staticmethod
    @abstractmethod
    def footprint(form: _Form) -> Footprint: ...

    @abstractmethod
    def start(self, plan: list[int]) -> _State: ...

    @abstractmethod
    def temperatures(self, start: _State) -> tuple[float, float]:
        """The first and the last of a cooling."""

    @abstractmethod
    def try_moves(self, state: _State, temperature: float, moves: int, random: Array, stop: Array) -> None: ...

    @abstractmethod
    def plan(self, state: _State) -> list[int]: ...


@inner
def allowed_rise(temperature: float, random: Array) -> float:
    """Metropolis's rule, drawn before a move is priced, so that the pricing can stop early."""
    return -temperature * math.log(random_unit(random))


def anneal(kind: type[Neighbourhood[Any, Any]], incumbent: Incumbent, resources: Resources) -> Turns:
    threads = resources.threads_that_fit(*kind.footprint(incumbent.form))
    neighbourhood = kind(incumbent.form, incumbent)
    seeds = count(resources.seed << 32)
    moves = min(neighbourhood.first_moves, _LONGEST_FIRST / neighbourhood.seconds_a_move)
    last_seconds = 0.0
    while not incumbent.closed:
        resources.clock.check()
        clock = resources.clock.share(resources.share)
        if neighbourhood.most_moves:
            moves = min(moves, neighbourhood.most_moves)
        elif clock.left < _FOUR_DOUBLINGS * last_seconds:
            moves = math.inf
        with stop_flag(clock, lambda: incumbent.closed) as stop:
            cool = partial(_cool, neighbourhood, incumbent, incumbent.plan, moves, clock, stop)
            tried = in_threads(cool, list(islice(seeds, threads)), threads)
        last_seconds = clock.elapsed
        moves *= 2
        yield sum(tried) * neighbourhood.seconds_a_move + threads * incumbent.form.terms * _SECONDS_A_TERM


def _cool(
    neighbourhood: Neighbourhood[Any, Any],
    incumbent: Incumbent,
    plan: list[int],
    moves: float,
    clock: Clock,
    stop: Array,
    seed: int,
) -> int:
    """Offers what it finds, and returns the number of moves. That is fewer than `moves` if it had to hurry."""
    state, random = neighbourhood.start(plan), random_state(seed)
    hot, cold = neighbourhood.temperatures(state)
    stage = 1 + int(min(moves / _FEWEST_STAGES, _LONGEST_STAGE / neighbourhood.seconds_a_move))
    tried, progress = 0, 0.0
    while progress < 1 and not incumbent.closed:
        neighbourhood.try_moves(state, hot ** (1 - progress) * cold**progress, stage, random, stop)
        tried += stage
        progress = max(tried / moves, _progress_due(clock))
    neighbourhood.try_moves(state, 0.0, stage, random, stop)
    if not incumbent.closed:
        incumbent.offer(neighbourhood.plan(state))
    return tried + stage


def _progress_due(clock: Clock) -> float:
    used = clock.elapsed / (clock.elapsed + clock.left) if clock.left else 1.0
    return (used - _HURRY_FROM) / (_HURRY_UNTIL - _HURRY_FROM)

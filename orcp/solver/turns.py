"""Letting the engines of a portfolio take turns on one incumbent."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from heuristics.local_search.warm_start import improve
from orcp.compiled.building import is_ready
from orcp.compiled.running import Resources, Turns
from orcp.forms.incumbent import Incumbent
from orcp.forms.network import Network
from orcp.problems.clock import Clock, GaveUp
from orcp.problems.errors import SolverError, described
from orcp.search.subsets import engine as subsets
from orcp.solver.options import Options
from orcp.solver.portfolios import Entry, portfolio

_COMPILING = "an engine was still being compiled, so the next run may prove more; `orcp compile` builds them all"
_POLL = 0.02  # seconds between looks at the compiler
_MEMORY_RATIO = 8  # no search gets less memory than the main one by more than this factor
_HINT_EFFORT, _HINT_WIDTH = 10, 64  # of local search and of a beam: a few hundredths of a second each


@dataclass(eq=False)
class _Player:
    entry: Entry
    resources: Resources
    turns: Turns | None = None
    used: float = 0  # seconds
    is_being_compiled: bool = False

    def is_ready(self) -> bool:
        engine = self.entry.engine
        self.is_being_compiled = engine.is_compiled and not is_ready(engine.module)
        return not self.is_being_compiled

    def play(self, incumbent: Incumbent) -> float | None:
        """How many seconds the turn counts for. None if it was the last."""
        if self.turns is None:
            self.turns = self.entry.engine.load().turns(incumbent, self.resources)
        stopwatch = Clock()
        work = next(self.turns, None)
        # Several workers never repeat their answer anyway, so for them the true time can correct the estimate.
        return stopwatch.elapsed if work is not None and self.resources.threads > 1 else work


def take_turns(incumbent: Incumbent, options: Options, clock: Clock, notes: list[str]) -> None:
    """Until the incumbent is closed, time is up or no engine is left. If it stays open, `notes` gets the reasons."""
    if incumbent.closed:
        return
    if options.engine == "cpsat" and options.warm_start:
        with survived("the warm start", notes):
            _find_a_hint(incumbent, options, clock.share(0.3))
    players, reasons, spent = _players(incumbent, options, clock), [], 0.0
    was_noted = _COMPILING in notes  # for another part
    if options.engine == "search" and not _is_worth_going_on(players, options):
        reasons.append("the instance is too large for the search")
    while not incumbent.closed and not clock.expired and _is_worth_going_on(players, options):
        player, seconds = _next_player(players, spent), None
        if any(each.is_being_compiled for each in players) and _COMPILING not in notes:
            notes.append(_COMPILING)  # now, since the last turn may outlast the solve
        if player is None:
            time.sleep(_POLL)
            continue
        with survived(f"the engine {player.entry.engine.module}", notes):
            try:
                seconds = player.play(incumbent)
            except GaveUp as reason:
                reasons += [] if clock.expired else [str(reason)]
        if seconds is None:
            players.remove(player)
        else:
            player.used += seconds
            spent += seconds
    if incumbent.closed and not was_noted and _COMPILING in notes:
        notes.remove(_COMPILING)
    notes += [] if incumbent.closed else reasons


@contextmanager
def survived(name: str, notes: list[str]) -> Iterator[None]:
    """Whatever goes wrong inside costs only a note. A contradiction stays an error: one of the two sides is false."""
    try:
        yield
    except GaveUp:
        pass
    except SolverError:
        raise
    except Exception as error:
        notes.append(f"{name} failed, and the solve went on without it ({described(error)})")


def _is_worth_going_on(players: list[_Player], options: Options) -> bool:
    """A user who names an engine wants its word, and not better solutions once it has ended."""
    return any(options.engine in ("auto", player.entry.engine.kind) for player in players)


def _next_player(players: list[_Player], spent: float) -> _Player | None:
    """Of those that have joined, the one that is furthest behind its share. If none is ready, the next to join."""
    for time_reached in sorted({max(spent, player.entry.joins) for player in players}):
        if ready := [player for player in players if player.entry.joins <= time_reached and player.is_ready()]:
            return min(ready, key=lambda player: player.used / player.entry.share)
    return None


def _players(incumbent: Incumbent, options: Options, clock: Clock) -> list[_Player]:
    kinds = {"search", "cpsat"} if options.engine == "auto" else {options.engine}
    if options.warm_start and options.engine != "cpsat":
        kinds.add("heuristic")
    entries = [entry for entry in portfolio(incumbent.form) if entry.engine.kind in kinds]
    all_shares = sum(entry.share for entry in entries if entry.joins < math.inf)
    searches = [entry for entry in entries if entry.engine.kind == "search" and entry.engine.keeps_states]
    least = max((entry.share for entry in searches), default=0) / _MEMORY_RATIO
    claims = {entry: max(entry.share, least) for entry in searches}
    all_memory = options.memory_bytes

    def resources(entry: Entry) -> Resources:
        memory = all_memory * (claims[entry] / sum(claims.values()) if entry in claims else 1)
        share = entry.share / all_shares if entry.joins < math.inf else 1
        return Resources(clock, options.threads, int(memory), options.seed, share, options.warm_start)

    return [_Player(entry, resources(entry)) for entry in entries]


def _find_a_hint(incumbent: Incumbent, options: Options, clock: Clock) -> None:
    """On one machine without releases CP-SAT spends its time on the ordering LP, whatever the hint."""
    form = incumbent.form
    if isinstance(form, Network) and form.is_sequencing:
        return
    # A makespan's certificate is usually tight, so there a good schedule is the whole proof.
    effort = 15 * form.size if isinstance(form, Network) and form.makespan else _HINT_EFFORT
    improve(incumbent, effort, options.seed, clock)
    if subsets.accepts(form):
        subsets.beams(incumbent, Resources(clock, 1, options.memory_bytes), _HINT_WIDTH)

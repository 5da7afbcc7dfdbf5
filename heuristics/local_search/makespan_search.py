"""Local search for the makespan: noisy longest-tail lists, and moves that even out the machines' ends."""

from random import Random

from heuristics.list_scheduling import tails
from heuristics.local_search.hill_climbing import moved
from heuristics.local_search.rebalancing import Runs
from orcp.forms.incumbent import Incumbent
from orcp.forms.network import Network, ascending
from orcp.forms.timeline import Timeline, dispatch, follow
from orcp.problems.clock import Clock

_LISTS, _SHIFTS = 0.15, 0.17  # of the trials, where jobs have to wait
_MOVES_A_MACHINE = 30  # a move is priced without a simulation, so many fit in the time of one
_RESPLITS = 0.05  # of the moves, where jobs have to wait
_STEPS_A_MOVE = 3  # a simulation takes one for each term


def makespan_search(network: Network, incumbent: Incumbent, trials: int, random: Random, clock: Clock) -> None:
    """Takes about as long as `trials` simulations."""
    tail, best = tails(network), follow(network, incumbent.plan)
    is_free = not network.arc_count and not network.has_releases
    steps = trials * (10 + network.terms)

    def excess(timeline: Timeline) -> tuple[int, int]:
        """The makespan alone is flat: it ignores how many machines are still late."""
        return timeline.value, sum(end >= incumbent.value for end in timeline.end)

    while steps > 0 and not incumbent.closed:
        clock.check()
        steps -= 10 + network.terms
        draw = 1 if is_free else random.random()
        if draw < _LISTS:
            noise = random.random() ** 2
            priorities = ascending([-length * int(1e6 * (1 + noise * random.random())) for length in tail])
        elif draw < _LISTS + _SHIFTS:
            priorities = moved(best.order, random)
        else:
            runs = Runs(best, incumbent.value - 1)
            steps -= _STEPS_A_MOVE * _even_out(runs, 1 if is_free else _RESPLITS, random, clock)
            priorities = runs.priorities()
        if excess(trial := dispatch(network, priorities)) <= excess(best) or is_free:
            best = trial
            if best.value < incumbent.value:
                incumbent.offer(best.order)


def _even_out(runs: Runs, resplits: float, random: Random, clock: Clock) -> int:
    """Returns the number of moves."""
    most = _MOVES_A_MACHINE * len(runs.runs) * (len(runs.runs) > 1)
    for move in range(most):
        if not move % len(runs.runs) and runs.fits:
            return move
        clock.check()
        (runs.resplit if random.random() < resplits else runs.exchange)(random)
    return most

"""Local search for the makespan: noisy longest-tail lists, then exchanges that even out the machines' ends."""

from random import Random

from heuristics.list_scheduling import tails
from heuristics.local_search.reinsertion import moved
from orcp.forms.network import Network, ascending
from orcp.forms.standing import Standing
from orcp.forms.timeline import Timeline, dispatch, follow
from orcp.problems.clock import Clock

_LISTS = 0.15  # of the trials
_EXCHANGES_A_TRIAL = 30  # an exchange is priced without a simulation, so many fit in the time of one


def makespan_search(network: Network, standing: Standing, trials: int, random: Random, clock: Clock) -> None:
    tail, best = tails(network), follow(network, standing.plan)

    def excess(timeline: Timeline) -> tuple[int, int]:
        """The makespan alone is flat: it ignores how many machines are still late."""
        return timeline.value, sum(end >= standing.value for end in timeline.end)

    for _ in range(trials):
        if standing.closed:
            return
        clock.check()
        if random.random() < _LISTS:
            noise = random.random() ** 2
            trial = dispatch(
                network, ascending([-length * int(1e6 * (1 + noise * random.random())) for length in tail])
            )
        elif random.random() < 0.2:
            trial = dispatch(network, moved(best.order, random))
        else:
            trial = dispatch(network, _exchanged(best, standing.value - 1, random))
        if excess(trial) <= excess(best):
            best = trial
            if best.value < standing.value:
                standing.offer(best.order)


def _exchanged(timeline: Timeline, target: int, random: Random) -> list[int]:
    """A list in which jobs have changed machines, so that fewer machines end after `target`.

    Only jobs that follow a machine's last idle time move, and only to where they are known to be available.
    """
    network, start, end = timeline.network, list(timeline.start), timeline.end
    length = network.duration
    available = [
        max([date, *(end[other] for other in before), *sorted(end[other] for other in options)[:need]])
        for date, before, options, need in zip(network.release, network.after_all, network.after_any, network.need)
    ]
    ending_at: dict[int, list[list[int]]] = {}
    for job in timeline.order:
        if length[job]:
            run = ending_at[start[job]].pop() if ending_at.get(start[job]) else []
            ending_at.setdefault(end[job], []).append([*run, job])
    runs = sorted((run for ending in ending_at.values() for run in ending), key=lambda run: -end[run[-1]])
    runs = runs[: network.machines]
    begin = [start[run[0]] for run in runs]

    def lateness(machine: int, run: list[int]) -> int:
        now = begin[machine]
        for job in run:
            now = max(now, available[job]) + length[job]
        return max(0, now - target)

    for _ in range(_EXCHANGES_A_TRIAL * len(runs) * (len(runs) > 1)):
        one, other = random.sample(range(len(runs)), 2)
        (a, b), (c, d) = (sorted(random.choices(range(len(runs[m]) + 1), k=2)) for m in (one, other))
        first, second = (
            runs[one][:a] + runs[other][c:d] + runs[one][b:],
            runs[other][:c] + runs[one][a:b] + runs[other][d:],
        )
        if lateness(one, first) + lateness(other, second) <= lateness(one, runs[one]) + lateness(other, runs[other]):
            runs[one], runs[other] = first, second
    for now, run in zip(begin, runs):
        for job in run:
            start[job] = max(now, available[job])
            now = start[job] + length[job]
    return ascending(start)

"""Local search on one machine without release dates: move a job together with the jobs that it drags along."""

from random import Random

from orcp.forms.incumbent import Incumbent, value_of
from orcp.forms.network import Network, ranks
from orcp.forms.timeline import follow
from orcp.problems.clock import Clock

_SEGMENTS = (1, 2, 3, 5)  # how many neighbouring jobs set out together
_REACH = 200


def block_search(network: Network, incumbent: Incumbent, rounds: int, random: Random, clock: Clock) -> None:
    """Each round pulls one job's unused OR-predecessor forward, and descends from there."""
    order = follow(network, incumbent.plan).finished
    descend(network, order, clock)
    incumbent.offer(order)
    value = value_of(network, order)
    choices = [job for job in range(network.size) if network.need[job]] or range(network.size)
    for _ in range(rounds):
        if incumbent.closed:
            return
        job = random.choice(choices)
        trial = list(order)
        other = random.choice(network.after_any[job] or [job])
        low = min(order.index(job), order.index(other))
        _pull(network, trial, {job, other}, random.randint(max(0, low - 20), low))
        descend(network, trial, clock)
        if (found := value_of(network, trial)) <= value:
            order, value = trial, found
            incumbent.offer(order)


def _pull(network: Network, order: list[int], jobs: set[int], position: int) -> None:
    rank = ranks(order, network.size)
    for job in reversed(order[position:]):
        if job in jobs:
            jobs.update(network.supports(job, rank))
    order[position:] = sorted(order[position:], key=lambda job: job not in jobs)


def descend(network: Network, order: list[int], clock: Clock) -> None:
    """Improves a feasible order in place, until no move helps."""
    improved = True
    while improved:
        improved = False
        for position in range(network.size):
            clock.check()
            for length in _SEGMENTS:
                improved |= _move_earlier(network, order, position, length)
                improved |= _move_later(network, order, position, length)


def _move_earlier(network: Network, order: list[int], last: int, length: int) -> bool:
    """A job joins the move if one of the moving jobs would be left with too few predecessors without it."""
    moving: set[int] = set()
    spare: dict[int, int] = {}
    weight = duration = gain = best = target = 0
    rank = ranks(order, network.size)
    for position in range(last, max(-1, last - _REACH), -1):
        job = order[position]
        relying = [later for later in network.or_successors[job] if later in moving]
        if (
            last - position < length
            or not moving.isdisjoint(network.and_successors[job])
            or any(not spare[later] for later in relying)
        ):
            moving.add(job)
            spare[job] = sum(rank[option] < position for option in network.after_any[job]) - network.need[job]
            weight, duration = weight + network.weight[job], duration + network.duration[job]
            continue
        for later in relying:
            spare[later] -= 1
        gain += weight * network.duration[job] - duration * network.weight[job]
        if gain > best:
            best, target = gain, position
    if best:
        order[target : last + 1] = sorted(order[target : last + 1], key=lambda job: job not in moving)
    return bool(best)


def _move_later(network: Network, order: list[int], first: int, length: int) -> bool:
    """A job joins the move if it cannot run without the moving jobs."""
    moving: set[int] = set()
    done = set(order[:first])
    weight = duration = gain = best = target = 0
    for position in range(first, min(len(order), first + _REACH)):
        job = order[position]
        if (
            position - first < length
            or not done.issuperset(network.after_all[job])
            or len(done.intersection(network.after_any[job])) < network.need[job]
        ):
            moving.add(job)
            weight, duration = weight + network.weight[job], duration + network.duration[job]
            continue
        done.add(job)
        gain += duration * network.weight[job] - weight * network.duration[job]
        if gain > best:
            best, target = gain, position
    if best:
        order[first : target + 1] = sorted(order[first : target + 1], key=moving.__contains__)
    return bool(best)

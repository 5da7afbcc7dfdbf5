"""Ever longer rounds of cooling, each from the best schedule, with a target just below it."""

import heapq
from collections.abc import Iterator
from itertools import count

import numpy as np

from heuristics.local_search.machine_annealing.moves import Draft, Jobs, anneal
from orcp.compiled.kernels import random_state
from orcp.compiled.running import Resources, in_threads, stop_flag
from orcp.forms.incumbent import Incumbent
from orcp.forms.network import Lists, Network, ascending
from orcp.forms.timeline import feasible_order, follow
from orcp.problems.clock import Clock, GaveUp

_LEVELS = 20  # temperatures in a round
_HOT, _COLD = 0.015, 0.12  # in mean durations, and in units of time
_FIRST_MOVES = 50  # for each job and level
_MOST_DOUBLINGS = 7


def solve(incumbent: Incumbent, resources: Resources) -> None:
    """Spends a step of the clock for each move of the first thread, and returns when the clock has run out."""
    network = incumbent.form
    assert isinstance(network, Network)
    draft_bytes = 4 * (network.machines + 2) * network.size + 100 * network.terms
    if not (threads := min(resources.threads, resources.memory // draft_bytes)):
        raise GaveUp("the annealer does not fit the memory limit")
    jobs = _jobs(network)

    def work(thread: int) -> None:
        random = random_state(resources.seed * resources.threads + thread)
        for number in count():
            moves, draft = _FIRST_MOVES * network.size << min(number, _MOST_DOUBLINGS), _draft(network, incumbent.plan)
            for temperature in _temperatures(network):
                if resources.clock.expired or incumbent.closed:
                    return
                value = incumbent.value + 1
                while incumbent.bound < incumbent.value < value:
                    value = incumbent.value
                    if not anneal(jobs, draft, value - 1, temperature, moves, random, stop):
                        incumbent.offer(_plan(network, draft))
                resources.clock.spend(0 if thread else moves)

    with stop_flag(resources.clock, lambda: incumbent.closed) as stop:
        in_threads(work, range(threads), threads)


def _plan(network: Network, draft: Draft) -> list[int]:
    """Its order is repaired if jobs without length have justified one another."""
    starts = [(end - length, length) for end, length in zip(draft.end.tolist(), network.duration)]
    return feasible_order(network, sorted(range(network.size), key=starts.__getitem__))


def _temperatures(network: Network) -> list[float]:
    hot = max(2 * _COLD, _HOT * sum(network.duration) / network.size)
    return [_COLD * (hot / _COLD) ** (level / (_LEVELS - 1)) for level in reversed(range(_LEVELS))]


def _jobs(network: Network) -> Jobs:
    def flat(lists: Lists) -> Iterator[object]:
        yield np.cumsum([0, *map(len, lists)])
        yield [job for jobs in lists for job in jobs]

    successors = [network.successors(job) for job in range(network.size)]
    by_length = [job for job in ascending(network.duration) if network.duration[job]]
    lists = by_length, *flat(network.after_all), *flat(network.after_any), *flat(successors)
    return Jobs(*(np.array(column, np.int64) for column in (network.duration, network.release, network.need, *lists)))


def _draft(network: Network, plan: list[int]) -> Draft:
    timeline, rows = follow(network, plan), network.machines + 2
    sequence, end = np.empty((rows, network.size), np.int32), np.array(timeline.end, np.int64)
    jobs_on, load, finish = (np.zeros(rows, np.int64) for _ in range(3))
    machine_of = np.zeros_like(end)
    free = [(0, machine) for machine in range(network.machines)]
    for job in timeline.order:
        if network.duration[job]:
            machine_of[job] = machine = free[0][1]
            heapq.heapreplace(free, (int(end[job]), machine))
            sequence[machine, jobs_on[machine]], finish[machine] = job, end[job]
            jobs_on[machine] += 1
            load[machine] += network.duration[job]
    journal = np.empty((2 * network.terms, 3), np.int64)
    return Draft(sequence, jobs_on, load, finish, machine_of, end, np.zeros_like(end), journal, np.zeros(2, np.int64))


def warm() -> None:
    network = Network([1, 1, 2], [0] * 3, [0] * 3, [()] * 3, [()] * 3, [0] * 3, machines=2, makespan=True)
    solve(Incumbent(network, [0, 1, 2]), Resources(Clock(steps=0)))

"""The Lagrangian bound of the time-indexed LP, as tables in which a state looks up each job that it leaves.

The machine has a rent of at least 0 for each unit of time, and a condition has a toll that falls with time.
A job pays rent while it runs, and all rent from now on is refunded: no schedule pays more than that. A job also pays
the toll of each of its unmet conditions when it starts, and each option earns that toll when it ends: one of them
ends no later, so again no schedule loses. With these payments the jobs are independent, and each takes its best start.
"""

from typing import NamedTuple

import numpy as np

from orcp.search.releases.jobs import Jobs
from orcp.search.subsets.states import Array

_MOST_TRACKED = 8


class Tariff(NamedTuple):
    """A job has a column for each subset of its tracked conditions: those that are unmet."""

    rent: Array  # from each time on
    exact: Array  # [time, column]: the job's cost if it starts then
    least: Array  # or at any later time
    first_column: Array
    owner_bit: Array  # for each condition, what it adds to its owner's column while it is unmet
    option_bit: Array  # likewise for each entry of `Jobs.options`


def no_tariff(jobs: Jobs) -> Tariff:
    bits = (np.zeros_like(column) for column in (jobs.duration, jobs.owner, jobs.options))
    return Tariff(np.zeros(0), np.zeros((0, 0)), np.zeros((0, 0)), *bits)


def tariff_for(jobs: Jobs, rent: Array, tolls: Array, most_cells: int) -> Tariff:
    """Where a job has too many conditions to track, it never pays their tolls and always earns them."""
    blank, times = no_tariff(jobs), np.arange(len(rent))
    roles = _roles(jobs, tolls)
    tracked = _MOST_TRACKED
    while tracked and len(times) * sum(2 ** min(tracked, len(own)) for own in roles) > most_cells:
        tracked -= 1
    edges = np.cumsum([0, *(2 ** min(tracked, len(own)) for own in roles)])
    exact = np.empty((len(times), edges[-1]))
    for job, own in enumerate(roles):
        end = np.minimum(times + jobs.duration[job], times[-1])
        fits = (times >= jobs.head[job]) & (end == times + jobs.duration[job])
        columns = np.where(fits, jobs.weight[job] * end + rent - rent[end], np.inf)[None, :]
        for place, (condition, entry) in enumerate(own):
            toll = tolls[condition] if entry < 0 else -tolls[condition, end]
            if place < tracked:
                bits, index = (blank.owner_bit, condition) if entry < 0 else (blank.option_bit, entry)
                bits[index], columns = len(columns), np.r_[columns, columns + toll]
            elif entry >= 0:
                columns += toll
        exact[:, edges[job] : edges[job + 1]] = columns.T
    least = np.empty_like(exact)
    np.minimum.accumulate(exact[::-1], axis=0, out=least[::-1])
    return Tariff(rent, exact, least, edges[:-1], blank.owner_bit, blank.option_bit)


def _roles(jobs: Jobs, tolls: Array) -> list[list[tuple[int, int]]]:
    """Each job's conditions that have a toll, with its entry among their options, or -1 as their owner. Its own come
    first, and then the dearest.
    """
    condition_of = np.repeat(np.arange(len(jobs.owner)), np.diff(jobs.first_option))
    roles: list[list[tuple[int, int]]] = [[] for _ in jobs.duration]
    for condition in np.flatnonzero(tolls[:, 0]).tolist():
        roles[jobs.owner[condition]].append((condition, -1))
    priced_entries = np.flatnonzero(tolls[condition_of, 0]).tolist()
    for entry in sorted(priced_entries, key=lambda entry: -tolls[condition_of[entry], 0]):
        roles[jobs.options[entry]].append((condition_of[entry], entry))
    return roles

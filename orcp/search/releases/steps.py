"""Which jobs may come next, and what the tariff says of a state and of each step from it.

Each rule that bars a first job turns a continuation into one that is no worse, and whose first job starts earlier,
or at the same time with a lower number. So the rules cannot together bar every best continuation.
"""

from typing import NamedTuple

import numpy as np

from orcp.compiled.kernels import Array, inner, kernel
from orcp.search.releases.jobs import Jobs
from orcp.search.releases.tariff import Tariff


class Survey(NamedTuple):
    """Room for what one state's unmet conditions mean for each job."""

    available: Array
    awaited: Array  # whether it is an option of an unmet condition
    column: Array  # of the tariff
    rival_start: Array  # by length class: the earliest start of the available jobs met so far


def blank_survey(size: int) -> Survey:
    return Survey(np.empty(size, bool), np.empty(size, bool), np.empty(size, np.int64), np.empty(size, np.int64))


@inner
def _survey(jobs: Jobs, tariff: Tariff, done: Array, survey: Survey) -> None:
    for job in range(len(done)):
        survey.available[job], survey.awaited[job] = not done[job], False
        survey.column[job] = tariff.first_column[job]
    for condition in range(len(jobs.owner)):
        owner, lacking = jobs.owner[condition], jobs.need[condition]
        if done[owner]:
            continue
        first, last = jobs.first_option[condition], jobs.first_option[condition + 1]
        for entry in range(first, last):
            lacking -= done[jobs.options[entry]]
        if lacking > 0:
            survey.available[owner] = False
            survey.column[owner] += tariff.owner_bit[condition]
            for entry in range(first, last):
                survey.awaited[jobs.options[entry]] = True
                survey.column[jobs.options[entry]] += tariff.option_bit[entry]


@inner
def _least_costs(tariff: Tariff, done: Array, now: int, survey: Survey) -> float:
    total = 0.0
    for job in range(len(done)):
        if not done[job]:
            total += tariff.least[now, survey.column[job]]
    return total


@kernel
def tariff_bounds(jobs: Jobs, tariff: Tariff, done: Array, now: Array, survey: Survey, bounds: Array) -> None:
    for state in range(len(done)):
        _survey(jobs, tariff, done[state], survey)
        bounds[state] = _least_costs(tariff, done[state], now[state], survey) - tariff.rent[now[state]]


@inner
def _bar_needless_steps(jobs: Jobs, done: Array, now: int, survey: Survey) -> None:
    """Leaves available only the jobs that are worth trying next."""
    first_end, all_released, densest = np.iinfo(np.int64).max, True, -1
    for job in range(len(done) - 1, -1, -1):
        survey.rival_start[job] = np.iinfo(np.int64).max
        all_released &= done[job] or jobs.release[job] <= now
        if survey.available[job]:
            first_end, densest = min(first_end, max(now, jobs.release[job]) + jobs.duration[job]), job
    for job in range(len(done)):
        if not survey.available[job]:
            continue
        start, alike = max(now, jobs.release[job]), jobs.length_class[job]
        if not jobs.duration[densest]:
            # A job without length has no release date here, so it delays nothing.
            barred = job != densest
        elif start >= first_end:
            # Another job fits before it.
            barred = True
        elif survey.awaited[job]:
            barred = False
        else:
            # Nothing waits for it, so it can swap with a job as long and as heavy that can start as early.
            # With no dates left, take "job, others, densest". If the others are denser than the densest, the job gains
            # by going behind them all. If not, the densest loses nothing by going first.
            barred = survey.rival_start[alike] <= start or (all_released and job != densest)
        survey.available[job] = not barred
        survey.rival_start[alike] = min(survey.rival_start[alike], start)


@kernel
def next_steps(
    jobs: Jobs, tariff: Tariff, done: Array, now: Array, room: Array, survey: Survey, steps: Array, bounds: Array
) -> int:
    """Lists the steps (state, job) whose bound on the cost to go is within the state's `room`, and counts them."""
    count, is_priced = 0, len(tariff.rent) > 0
    for state in range(len(done)):
        time = now[state]
        _survey(jobs, tariff, done[state], survey)
        _bar_needless_steps(jobs, done[state], time, survey)
        least = _least_costs(tariff, done[state], time, survey) if is_priced else 0.0
        for job in range(done.shape[1]):
            if survey.available[job]:
                start, column, bound = max(time, jobs.release[job]), survey.column[job], 0.0
                if is_priced:  # nothing runs until the start, so that rent needs no refund
                    bound = least - tariff.least[time, column] + tariff.exact[start, column] - tariff.rent[start]
                if bound <= room[state]:
                    steps[count, 0], steps[count, 1], bounds[count] = state, job, bound
                    count += 1
    return count


@kernel
def weights_left(weight: Array, done: Array, totals: Array) -> None:
    for state in range(len(done)):
        total = 0
        for job in range(len(weight)):
            total += weight[job] * (not done[state, job])
        totals[state] = total

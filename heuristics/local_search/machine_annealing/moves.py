"""The annealer's kernels.

A draft gives each machine a sequence and each job a start. Its *fault* is the time by which machines overrun the
target, plus the time by which jobs start before they are available. A move retimes only the two machines that it
changes, so it is cheap, and the faults that it causes elsewhere are left for later moves.
"""

import math
from typing import NamedTuple

from orcp.compiled.intrinsics import shared_read
from orcp.compiled.kernels import Array, inner, kernel, random_below, random_unit

_POLL = 256  # moves between looks at the stop flag
_HOPELESS = 12  # temperatures
_LONGEST_STRETCH = 2
_LIKE_JOBS = 4  # how many of the next longer jobs count as alike
_Stretch = tuple[int, int, int, int]  # a machine, the first place and the one after the last, and the jobs' length


class Jobs(NamedTuple):
    """Job j has the entries from first[j] up to first[j + 1] of each list."""

    duration: Array
    release: Array
    need: Array
    by_length: Array  # the jobs that have one, shortest first
    first_required: Array
    required: Array
    first_option: Array
    options: Array
    first_successor: Array
    successors: Array


class Draft(NamedTuple):
    """The last two machines are spare: they keep the old sequences during a move. Jobs without length are on none."""

    sequence: Array  # [machine, place]
    size: Array  # of each sequence
    load: Array  # for each machine, the sum of its durations
    finish: Array
    machine: Array  # for each job
    end: Array
    haste: Array  # for each job, how long before it is available it starts
    journal: Array  # rows (job, end, haste) that undo the move
    tally: Array  # the sum of all haste, and the length of the journal


@inner
def _available(jobs: Jobs, end: Array, job: int) -> int:
    time = jobs.release[job]
    for entry in range(jobs.first_required[job], jobs.first_required[job + 1]):
        time = max(time, end[jobs.required[entry]])
    first, last = jobs.first_option[job], jobs.first_option[job + 1]
    met = -1
    for _ in range(jobs.need[job]):  # to the next end, until enough have passed
        following, passed = 1 << 62, 0
        for entry in range(first, last):
            if end[jobs.options[entry]] <= met:
                passed += 1
            else:
                following = min(following, end[jobs.options[entry]])
        if passed < jobs.need[job]:
            met = following
    return int(max(time, met))


@inner
def _set(draft: Draft, job: int, end: int, haste: int) -> None:
    row = draft.tally[1]
    draft.journal[row, 0], draft.journal[row, 1], draft.journal[row, 2] = job, draft.end[job], draft.haste[job]
    draft.tally[0] += haste - draft.haste[job]
    draft.tally[1] += 1
    draft.end[job], draft.haste[job] = end, haste


@inner
def _retime(jobs: Jobs, draft: Draft, machine: int) -> None:
    now = load = 0
    for place in range(draft.size[machine]):
        job = draft.sequence[machine, place]
        now = max(now, _available(jobs, draft.end, job)) + jobs.duration[job]
        load += jobs.duration[job]
        if now != draft.end[job] or draft.haste[job]:
            _set(draft, job, now, 0)
    draft.finish[machine], draft.load[machine] = now, load


@inner
def _tell_successors(jobs: Jobs, draft: Draft) -> bool:
    """Works through the journal. A job without length moves, and any other gets its haste. False if it fills up."""
    row = 0
    while row < draft.tally[1]:
        job, has_moved = draft.journal[row, 0], draft.journal[row, 1] != draft.end[draft.journal[row, 0]]
        for entry in range(jobs.first_successor[job], jobs.first_successor[job + 1] if has_moved else 0):
            later = jobs.successors[entry]
            available = _available(jobs, draft.end, later)
            end = draft.end[later] if jobs.duration[later] else available
            haste = max(0, available + jobs.duration[later] - end)
            if end != draft.end[later] or haste != draft.haste[later]:
                if draft.tally[1] == len(draft.journal):
                    return False
                _set(draft, later, end, haste)
        row += 1
    return True


@inner
def _append(draft: Draft, machine: int, source: int, first: int, last: int) -> None:
    for place in range(first, last):
        draft.sequence[machine, draft.size[machine]] = draft.sequence[source, place]
        draft.size[machine] += 1


@inner
def _copy(draft: Draft, machine: int, source: int) -> None:
    draft.size[machine], draft.load[machine], draft.finish[machine] = 0, draft.load[source], draft.finish[source]
    _append(draft, machine, source, 0, draft.size[source])


@inner
def _stretch(jobs: Jobs, draft: Draft, machine: int, random: Array) -> _Stretch:
    """A few neighbouring jobs, or none."""
    first = random_below(random, draft.size[machine] + 1)
    last = min(draft.size[machine], first + (1 + random_below(random, 2 * _LONGEST_STRETCH + 1)) // 2)
    length = 0
    for place in range(first, last):
        length += jobs.duration[draft.sequence[machine, place]]
    return machine, first, last, length


@inner
def _alone(jobs: Jobs, draft: Draft, job: int) -> _Stretch:
    machine, place = draft.machine[job], 0
    while draft.sequence[machine, place] != job:
        place += 1
    return machine, place, place + 1, jobs.duration[job]


@inner
def _two_stretches(jobs: Jobs, draft: Draft, random: Array) -> tuple[_Stretch, _Stretch]:
    """Half of the time they are two jobs of like length, since full machines can swap little else."""
    if random_below(random, 2):
        shorter = random_below(random, len(jobs.by_length))
        longer = min(shorter + 1 + random_below(random, _LIKE_JOBS), len(jobs.by_length) - 1)
        return _alone(jobs, draft, jobs.by_length[shorter]), _alone(jobs, draft, jobs.by_length[longer])
    machines = len(draft.size) - 2
    one, other = random_below(random, machines), random_below(random, machines)
    return _stretch(jobs, draft, one, random), _stretch(jobs, draft, other, random)


@inner
def _splice(draft: Draft, gone: _Stretch, own: int, come: _Stretch, theirs: int) -> None:
    """One stretch takes the place of another. The spare machines `own` and `theirs` have their old sequences."""
    machine = gone[0]
    draft.size[machine] = 0
    _append(draft, machine, own, 0, gone[1])
    _append(draft, machine, theirs, come[1], come[2])
    _append(draft, machine, own, gone[2], draft.size[own])


@inner
def _reorder(draft: Draft, machine: int, random: Array) -> None:
    """Half of the time, two of its jobs swap places."""
    sequence, count = draft.sequence[machine], draft.size[machine]
    if count and random_below(random, 2):
        one, other = random_below(random, count), random_below(random, count)
        sequence[one], sequence[other] = sequence[other], sequence[one]


@inner
def _undo(draft: Draft) -> None:
    for row in range(draft.tally[1] - 1, -1, -1):
        job = draft.journal[row, 0]
        draft.tally[0] += draft.journal[row, 2] - draft.haste[job]
        draft.end[job], draft.haste[job] = draft.journal[row, 1], draft.journal[row, 2]


@inner
def _move(jobs: Jobs, draft: Draft, target: int, temperature: float, random: Array) -> int:
    """Two machines swap stretches, if the fault allows. Returns the change in their overrun."""
    spare = len(draft.size) - 2
    given, taken = _two_stretches(jobs, draft, random)
    one, other, shift = given[0], taken[0], taken[3] - given[3]
    before = max(draft.finish[one], target) + max(draft.finish[other], target)
    least = max(draft.load[one] + shift, target) + max(draft.load[other] - shift, target)
    if one == other or least > before + draft.tally[0] + _HOPELESS * temperature:
        return 0
    allowed = before + draft.tally[0] - temperature * math.log(random_unit(random))
    if least > allowed:
        return 0
    draft.tally[1] = 0
    _copy(draft, spare, one)
    _copy(draft, spare + 1, other)
    _splice(draft, given, spare, taken, spare + 1)
    _splice(draft, taken, spare + 1, given, spare)
    for machine in one, other:
        _reorder(draft, machine, random)
        _retime(jobs, draft, machine)
    after = max(draft.finish[one], target) + max(draft.finish[other], target)
    if after <= allowed and _tell_successors(jobs, draft) and after + draft.tally[0] <= allowed:
        for machine in one, other:
            for place in range(draft.size[machine]):
                draft.machine[draft.sequence[machine, place]] = machine
        return int(after - before)
    _undo(draft)
    _copy(draft, one, spare)
    _copy(draft, other, spare + 1)
    return 0


@kernel
def anneal(jobs: Jobs, draft: Draft, target: int, temperature: float, moves: int, random: Array, stop: Array) -> int:
    """Stops early once there is no fault, and returns the fault."""
    overrun = 0
    for machine in range(len(draft.size) - 2):
        overrun += max(0, draft.finish[machine] - target)
    for move in range(moves):
        if not overrun + draft.tally[0] or (not move % _POLL and shared_read(stop)):
            break
        overrun += _move(jobs, draft, target, temperature, random)
    return int(overrun + draft.tally[0])

"""Annealing for the makespan: two machines exchange a few jobs, until all end by a target just below the incumbent.

A draft gives each machine a sequence and each job a start. Its *fault* is the time by which machines overrun the
target, plus the time by which jobs start before they are available. A move retimes only the two machines that it
changes, so it is cheap, and the faults that it causes elsewhere are left for later moves.
"""

import heapq
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from heuristics.local_search.annealing.driver import Footprint, Neighbourhood, allowed_rise, anneal
from orcp.compiled.intrinsics import shared_read
from orcp.compiled.kernels import Array, inner, kernel, random_below, row, zeros
from orcp.compiled.running import Resources, Turns
from orcp.forms.arrays import NetworkArrays
from orcp.forms.incumbent import Incumbent
from orcp.forms.network import Network, ascending
from orcp.forms.timeline import feasible_order, follow
from orcp.problems.clock import Clock

_HOT, _COLD = 0.015, 0.12  # in mean durations, and in units of time
_HOPELESS = 12  # temperatures; a move that is worse by more is rejected without a draw
_LONGEST_SEGMENT = 2
_LIKE_JOBS = 4  # how many of the next longer jobs count as alike
_SPARES = 2  # machines after the real ones, which keep the old sequences during a move
_JOB, _END, _HASTE = range(3)  # the columns of the journal
_NEVER = 2**62


class MachineDraft(NamedTuple):
    """Jobs without length are on no machine."""

    sequence: Array  # [machine, place]
    size: Array  # of each sequence
    load: Array  # for each machine, the sum of its durations
    finish: Array
    machine: Array  # for each job
    end: Array
    haste: Array  # for each job, how long before it is available it starts
    all_haste: Array  # one cell
    journal: Array  # what undoes the move
    entries: Array  # one cell: how many the journal has
    by_length: Array  # the jobs on machines, shortest first


class _Segment(NamedTuple):
    """The jobs at the places from `first` up to, but without, `last`."""

    machine: int
    first: int
    last: int
    length: int


class MachineExchange(Neighbourhood[Network, MachineDraft]):
    def __init__(self, form: Network, incumbent: Incumbent) -> None:
        self.network, self.incumbent = form, incumbent
        self.jobs = NetworkArrays.of(replace(form, weight=[0] * form.size))  # weights are idle here, and may be huge
        self.by_length = np.array([job for job in ascending(form.duration) if form.duration[job]], np.int64)
        self.first_moves = 2000 * form.size
        # Only a cold draft reaches the target, so one long cooling would put off the proof until time is up.
        self.most_moves = 128_000 * form.size
        self.seconds_a_move = 6e-8 + 1.6e-8 * form.terms / form.machines

    @staticmethod
    def footprint(form: Network) -> Footprint:
        return Footprint(4 * (form.machines + _SPARES) * form.size + 100 * form.terms, 200 * form.terms)

    def start(self, plan: list[int]) -> MachineDraft:
        network, rows = self.network, self.network.machines + _SPARES
        timeline = follow(network, plan)
        draft = MachineDraft(
            sequence=np.empty((rows, network.size), np.int32),
            end=np.array(timeline.end, np.int64),
            journal=np.empty((2 * network.terms, 3), np.int64),
            by_length=self.by_length,
            **zeros("size load finish", rows),
            **zeros("machine haste", network.size),
            **zeros("all_haste entries", 1),
        )
        free = [(0, machine) for machine in range(network.machines)]
        for job in timeline.order:
            if network.duration[job]:
                _, machine = free[0]
                heapq.heapreplace(free, (int(draft.end[job]), machine))
                draft.machine[job] = machine
                draft.sequence[machine, draft.size[machine]] = job
                draft.size[machine] += 1
                draft.load[machine] += network.duration[job]
                draft.finish[machine] = draft.end[job]
        return draft

    def temperatures(self, start: MachineDraft) -> tuple[float, float]:
        return max(2 * _COLD, _HOT * float(self.jobs.duration.mean())), _COLD

    def try_moves(self, state: MachineDraft, temperature: float, moves: int, random: Array, stop: Array) -> None:
        """A draft that reaches the target is offered at once, and the moves start anew with a lower one."""
        while not self.incumbent.closed:
            target = self.incumbent.value - 1
            if not _try_moves(self.jobs, state, target, temperature, moves, random, stop):
                return
            self.incumbent.offer(self.plan(state))
            if self.incumbent.value > target:  # the repair in `plan` has undone the gain
                return

    def plan(self, state: MachineDraft) -> list[int]:
        """The order is repaired where faults are left, or jobs without length have justified one another."""
        starts = [(end - length, length) for end, length in zip(state.end.tolist(), self.network.duration)]
        return feasible_order(self.network, sorted(range(self.network.size), key=starts.__getitem__))


def turns(incumbent: Incumbent, resources: Resources) -> Turns:
    return anneal(MachineExchange, incumbent, resources)


def warm() -> None:
    network = Network([1, 1, 2], [0] * 3, [0] * 3, [()] * 3, [()] * 3, [0] * 3, machines=2, makespan=True)
    next(turns(Incumbent(network, [0, 1, 2]), Resources(Clock())))


@inner
def _available(jobs: NetworkArrays, end: Array, job: int) -> int:
    time = jobs.release[job]
    # The lists are so short that slicing them with `row` would slow every move.
    for condition in range(jobs.owned.start[job], jobs.owned.start[job + 1]):  # conditions are numbered job by job
        first, last = jobs.options.start[condition], jobs.options.start[condition + 1]
        for _ in range(jobs.need[condition]):  # on to the next end of an option, until enough have passed
            following, passed = _NEVER, 0
            for entry in range(first, last):
                if end[jobs.options.entry[entry]] <= time:
                    passed += 1
                else:
                    following = min(following, end[jobs.options.entry[entry]])
            if passed < jobs.need[condition]:
                time = following
    return int(time)


@inner
def _set(draft: MachineDraft, job: int, end: int, haste: int) -> None:
    entry = draft.entries[0]
    draft.journal[entry, _JOB] = job
    draft.journal[entry, _END] = draft.end[job]
    draft.journal[entry, _HASTE] = draft.haste[job]
    draft.all_haste[0] += haste - draft.haste[job]
    draft.entries[0] += 1
    draft.end[job], draft.haste[job] = end, haste


@inner
def _retime(jobs: NetworkArrays, draft: MachineDraft, machine: int) -> None:
    now = load = 0
    for place in range(draft.size[machine]):
        job = draft.sequence[machine, place]
        now = max(now, _available(jobs, draft.end, job)) + jobs.duration[job]
        load += jobs.duration[job]
        if now != draft.end[job] or draft.haste[job]:
            _set(draft, job, now, 0)
    draft.finish[machine], draft.load[machine] = now, load


@inner
def _tell_successors(jobs: NetworkArrays, draft: MachineDraft) -> bool:
    """Works through the journal. A job without length moves, and any other gets its haste. False if it fills up."""
    entry = 0
    while entry < draft.entries[0]:
        job, old_end = draft.journal[entry, _JOB], draft.journal[entry, _END]
        entry += 1
        if draft.end[job] == old_end:
            continue
        for condition in row(jobs.served, job):
            later = jobs.owner[condition]
            available = _available(jobs, draft.end, later)
            end = draft.end[later] if jobs.duration[later] else available
            haste = max(0, available + jobs.duration[later] - end)
            if end != draft.end[later] or haste != draft.haste[later]:
                if draft.entries[0] == len(draft.journal):
                    return False
                _set(draft, later, end, haste)
    return True


@inner
def _append(draft: MachineDraft, machine: int, source: int, first: int, last: int) -> None:
    for place in range(first, last):
        draft.sequence[machine, draft.size[machine]] = draft.sequence[source, place]
        draft.size[machine] += 1


@inner
def _copy(draft: MachineDraft, machine: int, source: int) -> None:
    draft.size[machine] = 0
    draft.load[machine], draft.finish[machine] = draft.load[source], draft.finish[source]
    _append(draft, machine, source, 0, draft.size[source])


@inner
def _segment(jobs: NetworkArrays, draft: MachineDraft, machine: int, random: Array) -> _Segment:
    """A few neighbouring jobs, or none."""
    first = random_below(random, draft.size[machine] + 1)
    last = min(draft.size[machine], first + (1 + random_below(random, 2 * _LONGEST_SEGMENT + 1)) // 2)
    length = 0
    for place in range(first, last):
        length += jobs.duration[draft.sequence[machine, place]]
    return _Segment(machine, first, last, length)


@inner
def _alone(jobs: NetworkArrays, draft: MachineDraft, job: int) -> _Segment:
    machine, place = draft.machine[job], 0
    while draft.sequence[machine, place] != job:
        place += 1
    return _Segment(machine, place, place + 1, jobs.duration[job])


@inner
def _two_segments(jobs: NetworkArrays, draft: MachineDraft, random: Array) -> tuple[_Segment, _Segment]:
    """Half of the time they are two jobs of like length, since full machines can swap little else."""
    if random_below(random, 2):
        shorter = random_below(random, len(draft.by_length))
        longer = min(shorter + 1 + random_below(random, _LIKE_JOBS), len(draft.by_length) - 1)
        return _alone(jobs, draft, draft.by_length[shorter]), _alone(jobs, draft, draft.by_length[longer])
    machines = len(draft.size) - _SPARES
    one, other = random_below(random, machines), random_below(random, machines)
    return _segment(jobs, draft, one, random), _segment(jobs, draft, other, random)


@inner
def _splice(draft: MachineDraft, gone: _Segment, own: int, come: _Segment, theirs: int) -> None:
    """One segment takes the place of another. The spare machines `own` and `theirs` have their old sequences."""
    machine = gone.machine
    draft.size[machine] = 0
    _append(draft, machine, own, 0, gone.first)
    _append(draft, machine, theirs, come.first, come.last)
    _append(draft, machine, own, gone.last, draft.size[own])


@inner
def _reorder(draft: MachineDraft, machine: int, random: Array) -> None:
    """Half of the time, two of its jobs swap places."""
    sequence, count = draft.sequence[machine], draft.size[machine]
    if count and random_below(random, 2):
        one, other = random_below(random, count), random_below(random, count)
        sequence[one], sequence[other] = sequence[other], sequence[one]


@inner
def _undo(draft: MachineDraft) -> None:
    for entry in range(draft.entries[0] - 1, -1, -1):
        job = draft.journal[entry, _JOB]
        draft.all_haste[0] += draft.journal[entry, _HASTE] - draft.haste[job]
        draft.end[job], draft.haste[job] = draft.journal[entry, _END], draft.journal[entry, _HASTE]


@inner
def _move(jobs: NetworkArrays, draft: MachineDraft, target: int, temperature: float, random: Array) -> int:
    """Two machines swap segments, if the fault allows. Returns the change in their overrun."""
    spare = len(draft.size) - _SPARES
    given, taken = _two_segments(jobs, draft, random)
    one, other = given.machine, taken.machine
    shift = taken.length - given.length
    before = max(draft.finish[one], target) + max(draft.finish[other], target)
    least = max(draft.load[one] + shift, target) + max(draft.load[other] - shift, target)
    if one == other or least > before + draft.all_haste[0] + _HOPELESS * temperature:
        return 0
    allowed = before + draft.all_haste[0] + allowed_rise(temperature, random)
    if least > allowed:
        return 0
    draft.entries[0] = 0
    _copy(draft, spare, one)
    _copy(draft, spare + 1, other)
    _splice(draft, given, spare, taken, spare + 1)
    _splice(draft, taken, spare + 1, given, spare)
    for machine in one, other:
        _reorder(draft, machine, random)
        _retime(jobs, draft, machine)
    after = max(draft.finish[one], target) + max(draft.finish[other], target)
    if after <= allowed and _tell_successors(jobs, draft) and after + draft.all_haste[0] <= allowed:
        for machine in one, other:
            for place in range(draft.size[machine]):
                draft.machine[draft.sequence[machine, place]] = machine
        return int(after - before)
    _undo(draft)
    _copy(draft, one, spare)
    _copy(draft, other, spare + 1)
    return 0


@kernel
def _try_moves(
    jobs: NetworkArrays, draft: MachineDraft, target: int, temperature: float, moves: int, random: Array, stop: Array
) -> bool:
    """Stops early once the draft has no fault, and returns whether that is so."""
    overrun = 0
    for machine in range(len(draft.size) - _SPARES):
        overrun += max(0, draft.finish[machine] - target)
    for _ in range(moves):
        if overrun + draft.all_haste[0] == 0 or shared_read(stop):
            break
        overrun += _move(jobs, draft, target, temperature, random)
    return bool(overrun + draft.all_haste[0] == 0)

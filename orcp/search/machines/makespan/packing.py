"""Exact bin packing, by bin completion (Korf 2002): do these lengths fit into the machines' remaining time?

The machine with the least time takes, in turn, each subset that wastes no more than all machines together can spare.
Subsets of the longer half of the lengths are enumerated depth first. For each, a bisection finds the fitting ones among
the sorted sums of the shorter half (Horowitz and Sahni 1974). A subset is skipped if it could take one more length,
or exchange one for a longer, since the other machines then have less to hold. The last machine takes what is left.
"""

from typing import NamedTuple

import numpy as np

from orcp.compiled.kernels import Array, inner, zeros

MOST_ITEMS = 62  # subsets are bit masks
_MOST_SHORT = 12  # lengths whose sums are listed
_SUM, _SUBSET = range(2)


class Bins(NamedTuple):
    """A row for each machine, of what it has been offered and how far its enumeration is."""

    length: Array  # longest first
    rest: Array  # the sum of the lengths from each on
    items: Array  # how many
    long: Array  # how many of them count as long
    forced: Array  # 1 if it must take the longest
    slack: Array  # what it and the machines after it may waste
    decided: Array  # how many long ones
    taken: Array  # a bit for each of those
    room: Array  # that they leave
    sums: Array  # of the short ones, rising, each with its subset
    sum_count: Array
    next_sum: Array  # the one to try next, or -1
    merging: Array
    steps: Array  # one cell: how many are left

    @staticmethod
    def of(machines: int) -> "Bins":
        machines = min(machines, MOST_ITEMS)
        return Bins(
            **zeros("length rest", machines, MOST_ITEMS + 1),
            **zeros("items long forced slack decided taken room sum_count next_sum", machines),
            sums=np.zeros((machines, 2**_MOST_SHORT, 2), np.int64),
            merging=np.zeros((2**_MOST_SHORT, 2), np.int64),
            steps=np.zeros(1, np.int64),
        )


@inner
def may_fit(bins: Bins, duration: Array, jobs: Array, capacity: Array, steps: int) -> bool:
    """Both come largest first. True also if there are too many jobs, or the steps run out."""
    bins.steps[0] = steps
    if not 0 < len(jobs) <= MOST_ITEMS:
        return True
    last, slack = min(len(capacity), len(jobs)) - 1, 0  # no more machines than jobs are of use
    for machine in range(last + 1):
        slack += capacity[machine]
    for item, job in enumerate(jobs):
        bins.length[last, item] = duration[job]
        slack -= duration[job]
    if slack < 0:
        return False
    machine, bins.items[last], bins.slack[last] = last, len(jobs), slack
    is_new = True
    while machine <= last:
        if not machine or not bins.items[machine] or bins.steps[0] < 0:
            return True
        if is_new:
            _offer(bins, machine, capacity[machine], capacity[machine] == capacity[0])
        is_new = _next_filling(bins, machine, is_new)
        machine += -1 if is_new else 1
    return bool(bins.steps[0] < 0)


@inner
def _offer(bins: Bins, machine: int, capacity: int, are_all_alike: bool) -> None:
    """Among machines that are all alike, one may as well take the longest."""
    count, length, rest = bins.items[machine], bins.length[machine], bins.rest[machine]
    bins.long[machine], rest[count] = count - min(count // 2, _MOST_SHORT), 0
    for item in range(count - 1, -1, -1):
        rest[item] = rest[item + 1] + length[item]
    bins.forced[machine] = bins.decided[machine] = bins.taken[machine] = are_all_alike
    bins.room[machine], bins.next_sum[machine] = capacity - length[0] * are_all_alike, -1
    sums, size = bins.sums[machine], 1
    sums[0, _SUM] = sums[0, _SUBSET] = 0
    for item in range(bins.long[machine], count):
        size = _add_to_sums(sums, size, length[item], 1 << item, capacity, bins.merging)
    bins.sum_count[machine] = size
    bins.steps[0] -= 4 + size // 2


@inner
def _add_to_sums(sums: Array, size: int, length: int, bit: int, capacity: int, more: Array) -> int:
    added = 0
    while added < size and sums[added, _SUM] + length <= capacity:
        more[added, _SUM], more[added, _SUBSET] = sums[added, _SUM] + length, sums[added, _SUBSET] | bit
        added += 1
    old, new = size - 1, added - 1
    while new >= 0:  # merge from the top
        place = old + new + 1
        if old >= 0 and sums[old, _SUM] > more[new, _SUM]:
            sums[place, _SUM], sums[place, _SUBSET] = sums[old, _SUM], sums[old, _SUBSET]
            old -= 1
        else:
            sums[place, _SUM], sums[place, _SUBSET] = more[new, _SUM], more[new, _SUBSET]
            new -= 1
    return size + added


@inner
def _next_filling(bins: Bins, machine: int, is_first: bool) -> bool:
    """Passes on to the next machine what this one's next subset leaves. False if there is none."""
    sums = bins.sums[machine]
    while bins.steps[0] >= 0:
        waste = bins.room[machine] - sums[max(0, bins.next_sum[machine]), _SUM]
        if bins.next_sum[machine] >= 0 and waste <= bins.slack[machine]:
            subset = bins.taken[machine] | sums[bins.next_sum[machine], _SUBSET]
            bins.next_sum[machine] -= 1
            bins.steps[0] -= 4
            if _pass_on(bins, machine, subset, waste):
                return True
        elif _next_long_subset(bins, machine, is_first):
            is_first, low, high = False, 0, bins.sum_count[machine]
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (middle, high) if sums[middle, _SUM] <= bins.room[machine] else (low, middle)
            bins.next_sum[machine] = low
        else:
            break
    return False


@inner
def _pass_on(bins: Bins, machine: int, subset: int, waste: int) -> bool:
    """False if the subset is dominated: its waste would hold one more length, or an earlier one in place of its own."""
    left, count = bins.length[machine - 1], 0
    for item in range(bins.items[machine]):
        if not (subset >> item) & 1:
            left[count] = bins.length[machine, item]
            count += 1
        elif count and left[count - 1] - bins.length[machine, item] <= waste:
            return False
    bins.items[machine - 1], bins.slack[machine - 1] = count, bins.slack[machine] - waste
    return not count or left[count - 1] > waste


@inner
def _next_long_subset(bins: Bins, machine: int, is_first: bool) -> bool:
    """One that fits, and that the short ones could fill up. Each length is first taken, and then left out."""
    length, rest, slack = bins.length[machine], bins.rest[machine], bins.slack[machine]
    decided, taken, room = bins.decided[machine], bins.taken[machine], bins.room[machine]
    is_dead_end = not is_first or not 0 <= room <= rest[decided] + slack
    while is_dead_end or decided < bins.long[machine]:
        if is_dead_end:
            while decided > bins.forced[machine] and not (taken >> (decided - 1)) & 1:
                decided -= 1
            if decided == bins.forced[machine] or bins.steps[0] < 0:
                return False
            taken, room = taken ^ (1 << (decided - 1)), room + length[decided - 1]
        else:
            taken, room, decided = taken | (1 << decided), room - length[decided], decided + 1
        is_dead_end = not 0 <= room <= rest[decided] + slack
        bins.steps[0] -= 1
    bins.decided[machine], bins.taken[machine], bins.room[machine] = decided, taken, room
    return True

"""Dynamic programming over all subsets: for covers, one machine without releases, and shops with one order."""

from orcp.compiled.intrinsics import trailing_zeros
from orcp.compiled.kernels import Array, inner, kernel

NEVER = 2**62


@inner
def holds_enough(done: int, options: int, need: int) -> bool:
    held = done & options
    for _ in range(need - 1):
        held &= held - 1
    return held != 0 or not need


@kernel
def best_order(items: Array, sets: Array, paid: Array) -> int:
    """Rows of `items`: costs, and the masks and needs of precedence. Rows of `sets`: masks, needs and weights."""
    cost, after_all, after_any, need = items[0], items[1], items[2], items[3]
    members, set_need, weight = sets[0], sets[1], sets[2]
    everything = (1 << len(cost)) - 1
    paid[0] = 0
    paid[1 : everything + 1] = NEVER
    for done in range(everything):
        if paid[done] == NEVER:
            continue
        waiting, left = 0, everything ^ done
        for group in range(sets.shape[1]):
            waiting += weight[group] * (not holds_enough(done, members[group], set_need[group]))
        while left:
            item, left = trailing_zeros(left), left & (left - 1)
            if (after_all[item] & ~done) == 0 and holds_enough(done, after_any[item], need[item]):
                grown = done | (1 << item)
                paid[grown] = min(paid[grown], paid[done] + cost[item] * waiting)
    least: int = paid[everything]
    return least


@kernel
def best_shop_order(duration: Array, release: Array, weight: Array, paid: Array, busy_until: Array) -> int:
    """The job that completes a set pays for the time that the set needs. `busy_until` is room for two more tables."""
    size, machines = duration.shape
    on_machine, needed = busy_until[0], busy_until[1]
    on_machine[0] = 0
    needed[: 1 << size] = 0
    for machine in range(machines):
        for done in range(1, 1 << size):
            last, left = trailing_zeros(done), done & (done - 1)  # the job that is released last can run last
            while left:
                job, left = trailing_zeros(left), left & (left - 1)
                last = job if release[job, machine] > release[last, machine] else last
            on_machine[done] = max(on_machine[done ^ (1 << last)], release[last, machine]) + duration[last, machine]
            needed[done] = max(needed[done], on_machine[done])
    paid[0] = 0
    for done in range(1, 1 << size):
        paid[done] = NEVER
        left = done
        while left:
            job, left = trailing_zeros(left), left & (left - 1)
            paid[done] = min(paid[done], paid[done ^ (1 << job)] + weight[job] * needed[done])
    least: int = paid[(1 << size) - 1]
    return least

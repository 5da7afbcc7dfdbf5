"""Concurrent open shops, in linear ordering variables."""

from itertools import permutations

from benchmarks.peers.highs.program import ONE, Linear, Program, minus, total, weighted
from orcp.forms.shop import ShopForm


def by_pairs(program: Program, shop: ShopForm) -> Linear:
    """One order serves all machines, unless the shop is non-preemptive."""
    ends = [program.variable(first, shop.horizon) for first in shop.earliest_end]
    before = program.order(shop.size)
    for machine in range(shop.machines):
        _after_earlier_work(program, shop, machine, before, ends)
    return weighted(zip(shop.weight, ends))


def by_machine_orders(program: Program, shop: ShopForm) -> Linear:
    """An order for each machine. The rows of the preemptive shop make up for the weak disjunctions."""
    ends = [program.variable(first, shop.horizon) for first in shop.earliest_end]
    for machine, (lengths, dates) in enumerate(zip(zip(*shop.duration), zip(*shop.release))):
        before, horizon = program.order(shop.size), max(dates) + sum(lengths)
        done = [program.variable(date + length, horizon, whole=False) for date, length in zip(dates, lengths)]
        _after_earlier_work(program, shop, machine, before, done)
        for job, other in permutations(range(shop.size), 2):
            if lengths[job] and lengths[other]:
                leeway = weighted([(horizon - dates[other], before[other][job])])
                program.at_least(total([done[other], leeway]), total([done[job], {0: lengths[other]}]))
        for end, operation in zip(ends, done):
            program.at_least(end, operation)
    return weighted(zip(shop.weight, ends))


def _after_earlier_work(
    program: Program, shop: ShopForm, machine: int, before: list[list[Linear]], ends: list[Linear]
) -> None:
    """A job ends no sooner than a date plus the work released since then, its own and that of earlier jobs."""
    for date in (date for real, date in shop.virtual_machines if real == machine):
        carried = [job for job in range(shop.size) if shop.release[job][machine] >= date]
        for job in carried:
            work = weighted((shop.duration[k][machine], ONE if k == job else before[k][job]) for k in carried)
            program.at_least(minus(ends[job], {0: date}), work)

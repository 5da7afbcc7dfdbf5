"""Scheduling in the order of an LP's completion times.

A large LP may lack rows. It is still a lower bound, so rows are added only until the guarantee is met.
"""

from heuristics.shared_programs import shared
from heuristics.sidney import sidney_blocks
from orcp.forms.case import Case
from orcp.forms.network import ascending
from orcp.forms.structure import is_and_only
from orcp.forms.timeline import feasible_order, follow
from orcp.problems.clock import Clock
from orcp.problems.solutions import Schedule
from orcp.relaxations.completion_times import CompletionProgram
from orcp.relaxations.primal_dual import primal_dual

_FEWEST_JOBS_FOR_FIRST_ROWS = 40


def completion_lp(case: Case, clock: Clock, seed: int) -> list[int]:
    """Within 2 on one machine under AND-precedence (Schulz 1996)."""
    network, first_rows, done = case.network, [], list[int]()
    if network.size >= _FEWEST_JOBS_FOR_FIRST_ROWS:
        for block in sidney_blocks(network, clock):  # the rows that bind, or nearly
            done = done + block
            first_rows.append((0, done))
    program = CompletionProgram(network, clock, first_rows, lazily=network.is_sequencing and is_and_only(network))
    while True:
        order = feasible_order(network, ascending(program.ends))  # a zero-length job ties with its predecessor
        if program.is_final or follow(network, order).value <= 2 * program.value():
            return case.plan_of_jobs(order)
        program.tighten()


def shop_lp(case: Case, clock: Clock, seed: int) -> list[int]:
    """Algorithm 6 of Happach (2020): preemptive list scheduling by LP (5.5), within 2 (Theorem 5.3)."""
    return case.shop.plan(_shop_order(case, clock))


def shop_lp_without_preemption(case: Case, clock: Clock, seed: int) -> Schedule:
    """Within 3 (Garg, Kumar and Pandit 2007; docs/arguments.md for a release date for each operation)."""
    return case.schedule(case.shop.strictly_in_order(_shop_order(case, clock)))


def _shop_order(case: Case, clock: Clock) -> list[int]:
    with shared(case, clock, "shop", lambda: _shop_program(case, clock)) as program:
        while not program.is_final and not _meets_both_guarantees(case, program):
            program.tighten()
        return ascending(program.ends)


def _shop_program(case: Case, clock: Clock) -> CompletionProgram:
    first_rows = []
    if case.shop.size >= _FEWEST_JOBS_FOR_FIRST_ROWS:
        duals = primal_dual(case.shop, clock)
        first_rows = [(machine, duals.order[: last + 1]) for last, machine in enumerate(duals.machine)]
    return CompletionProgram(case.shop, clock, first_rows, lazily=True)


def _meets_both_guarantees(case: Case, program: CompletionProgram) -> bool:
    shop, order, bound = case.shop, ascending(program.ends), program.value()
    ends = list(shop.earliest_end)
    for job, _, _, end in shop.strictly_in_order(order):
        ends[job] = max(ends[job], end)
    unbroken = sum(weight * end for weight, end in zip(shop.weight, ends))
    return unbroken <= 3 * bound and (shop.is_nonpreemptive or shop.value(order) <= 2 * bound)

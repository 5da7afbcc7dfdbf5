"""Scheduling in the order of an LP's completion times."""

from orcp.forms.case import Case
from orcp.forms.network import ascending
from orcp.forms.timeline import feasible_order
from orcp.problems.clock import Clock
from orcp.problems.solutions import Schedule
from orcp.relaxations.completion_times import CompletionProgram


def completion_lp(case: Case, clock: Clock, seed: int) -> list[int]:
    """Within 2 on one machine under AND-precedence (Schulz 1996)."""
    order = ascending(CompletionProgram(case.network, clock).ends)
    return case.plan_of_jobs(feasible_order(case.network, order))  # a zero-length job ties with its predecessor


def shop_lp(case: Case, clock: Clock, seed: int) -> list[int]:
    """Algorithm 6 of Happach (2020): preemptive list scheduling by LP (5.5), within 2 (Theorem 5.3)."""
    return case.shop.plan(ascending(CompletionProgram(case.shop, clock).ends))


def shop_lp_without_preemption(case: Case, clock: Clock, seed: int) -> Schedule:
    """Within 3 when all operations of a job share one release date (Garg, Kumar and Pandit 2007)."""
    return case.schedule(case.shop.strictly_in_order(ascending(CompletionProgram(case.shop, clock).ends)))

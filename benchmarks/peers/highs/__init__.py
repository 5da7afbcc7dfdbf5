"""HiGHS, through scipy, on the strongest formulation that we know for each class. Its search uses one core."""

from benchmarks.peers.highs import covers, jobs, makespan, shops
from benchmarks.peers.highs.program import Linear, Program
from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Form
from orcp.forms.network import Network
from orcp.forms.shop import ShopForm
from orcp.problems.clock import Clock, GaveUp


def accepts(form: Form) -> bool:
    """In a model that compares only times, jobs without length could enable one another in a circle."""
    return not isinstance(form, Network) or form.is_sequencing or (form.preemption == "none" and all(form.duration))


def solve(form: Form, seconds: float, cores: int) -> int | None:
    program = Program(Clock(seconds))
    try:
        return program.minimum(_objective(program, form))
    except GaveUp:
        return None


def _objective(program: Program, form: Form) -> Linear:
    if isinstance(form, CoverForm):
        return covers.by_positions(program, form) if form.has_equal_costs else covers.by_pairs(program, form)
    if isinstance(form, ShopForm):
        return shops.by_machine_orders(program, form) if form.is_nonpreemptive else shops.by_pairs(program, form)
    if form.makespan:
        return makespan.by_time(program, form)
    return jobs.by_pairs(program, form) if form.is_sequencing else jobs.by_time(program, form)

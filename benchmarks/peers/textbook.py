"""CP-SAT with default parameters: an interval for each job or operation, or a position for each element."""

from ortools.sat.python import cp_model

from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Form
from orcp.forms.network import Network
from orcp.forms.shop import ShopForm


def accepts(form: Form) -> bool:
    return not (isinstance(form, ShopForm) and form.preemptive)


def solve(form: Form, seconds: float, cores: int) -> int | None:
    model = cp_model.CpModel()
    if isinstance(form, ShopForm):
        _shop(model, form)
    elif isinstance(form, CoverForm):
        _cover(model, form)
    else:
        _jobs(model, form)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, cores
    return round(solver.objective_value) if solver.solve(model) == cp_model.OPTIMAL else None


def _after(model: cp_model.CpModel, time: cp_model.IntVar, ends: list[cp_model.LinearExpr], need: int) -> None:
    chosen = [model.new_bool_var("") for _ in ends]
    model.add(sum(chosen) >= need)
    for end, flag in zip(ends, chosen):
        model.add(end <= time).only_enforce_if(flag)


def _jobs(model: cp_model.CpModel, network: Network) -> None:
    start = [model.new_int_var(date, network.horizon, "") for date in network.release]
    end = [time + length for time, length in zip(start, network.duration)]
    intervals = [model.new_fixed_size_interval_var(*job, "") for job in zip(start, network.duration)]
    if network.machines == 1:
        model.add_no_overlap(intervals)
    else:
        model.add_cumulative(intervals, [1] * network.size, network.machines)
    for job, options, need in network.conditions:
        _after(model, start[job], [end[option] for option in options], need)
    last = model.new_int_var(0, network.horizon, "")
    model.add_max_equality(last, end)
    model.minimize(last if network.makespan else cp_model.LinearExpr.weighted_sum(end, network.weight))


def _cover(model: cp_model.CpModel, cover: CoverForm) -> None:
    end = [model.new_int_var(cost, sum(cover.cost), "") for cost in cover.cost]
    if cover.has_unit_costs:
        model.add_all_different(end)
    else:
        model.add_no_overlap(model.new_fixed_size_interval_var(e - c, c, "") for e, c in zip(end, cover.cost))
    for element, before in enumerate(cover.after_all):
        for earlier in before:
            model.add(end[earlier] + cover.cost[element] <= end[element])
    covered = [model.new_int_var(0, sum(cover.cost), "") for _ in cover.members]
    for time, members, need in zip(covered, cover.members, cover.need):
        if need == 1:
            model.add_min_equality(time, [end[element] for element in members])
        else:
            _after(model, time, [end[element] for element in members], need)
    model.minimize(cp_model.LinearExpr.weighted_sum(covered, cover.weight))


def _shop(model: cp_model.CpModel, shop: ShopForm) -> None:
    end = [model.new_int_var(0, shop.horizon, "") for _ in shop.weight]
    for lengths, dates in zip(zip(*shop.duration), zip(*shop.release)):
        start = [model.new_int_var(date, shop.horizon, "") for date in dates]
        model.add_no_overlap(model.new_fixed_size_interval_var(*operation, "") for operation in zip(start, lengths))
        for time, length, job_end in zip(start, lengths, end):
            model.add(time + length <= job_end)
    model.minimize(cp_model.LinearExpr.weighted_sum(end, shop.weight))

"""PyJobShop on its CP-SAT back end. An OR-arc is an optional zero-length task between the two jobs."""

from itertools import combinations

from pyjobshop import Model, SolveStatus

from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Form
from orcp.forms.network import Network
from orcp.forms.shop import ShopForm


def accepts(form: Form) -> bool:
    return not (isinstance(form, ShopForm) and form.preemptive)


def solve(form: Form, seconds: float, cores: int) -> int | None:
    model = Model()
    if isinstance(form, ShopForm):
        _shop(model, form)
    else:
        _jobs(model, form.network if isinstance(form, CoverForm) else form)
    result = model.solve(time_limit=seconds, display=False, num_workers=cores)
    return round(result.objective) if result.status == SolveStatus.OPTIMAL else None


def _jobs(model: Model, network: Network) -> None:
    machines = model.add_machine() if network.machines == 1 else model.add_renewable(network.machines)
    unlimited = model.add_renewable(0)
    tasks = []
    for length, weight, date in zip(network.duration, network.weight, network.release):
        tasks.append(model.add_task(model.add_job(weight), earliest_start=date))
        model.add_mode(tasks[-1], machines if length else unlimited, length, int(bool(length) and network.machines > 1))
    for job, options, need in network.conditions:
        if len(options) == 1:
            model.add_end_before_start(tasks[options[0]], tasks[job])
            continue
        arcs = [model.add_task(optional=True) for _ in options]
        for option, arc in zip(options, arcs):
            model.add_mode(arc, unlimited, 0, 0)
            model.add_end_before_start(tasks[option], arc)
            model.add_end_before_start(arc, tasks[job])
        for rest in combinations(arcs, len(arcs) - need + 1):
            model.add_select_at_least_one(list(rest))
    model.set_objective(weight_makespan=int(network.makespan), weight_total_flow_time=int(not network.makespan))


def _shop(model: Model, shop: ShopForm) -> None:
    machines = [model.add_machine() for _ in range(shop.machines)]
    for weight, lengths, dates in zip(shop.weight, shop.duration, shop.release):
        job = model.add_job(weight)
        for machine, length, date in zip(machines, lengths, dates):
            model.add_mode(model.add_task(job, earliest_start=date), machine, length)
    model.set_objective(weight_total_flow_time=1)

"""Setting aside the jobs that no decision depends on. What is left is the *core*.

- A job that completes at time 0 costs nothing, and counts as done.
- A job without length or predecessors completes at its release, so its cost is a constant.
- A job *matters* to a sum if it has any other cost. It matters to a makespan if it has a length, or a release above a
  lower bound for the jobs that have one.
- A job that leads to none that matters goes last. No job of the core waits for it, so the core runs as it would alone.
  In a sum it then costs nothing; in a makespan it has no length, and completes by the time that the core does.
"""

from dataclasses import replace

from orcp.forms.network import Network
from orcp.forms.timeline import earliest
from orcp.solver.presolve.reduction import Plans, Reduction, unchanged


def without_trivial_jobs(network: Network) -> Reduction:
    """The one part is the core: the network itself, if no job is trivial. An empty core is no part."""
    soonest = earliest(network)
    pending = [job for job, end in enumerate(soonest.end) if end]
    rest = network if len(pending) == network.size else network.restricted(pending)
    offset = 0
    if network.makespan:
        ends = (end for end, length in zip(soonest.end, network.duration) if length)
        floor = max([-(-sum(network.duration) // network.machines), *ends])
        mattering = [job for job in range(rest.size) if rest.duration[job] or rest.release[job] > floor]
    else:
        fixed = {job for job in range(rest.size) if not (rest.duration[job] or rest.predecessors(job))}
        offset = sum(rest.weight[job] * rest.release[job] for job in fixed)
        rest = replace(rest, weight=[0 if job in fixed else weight for job, weight in enumerate(rest.weight)])
        mattering = [job for job, weight in enumerate(rest.weight) if weight]
    kept = _with_ancestors(rest, mattering)
    if len(kept) == network.size:
        return unchanged(network)
    original = [pending[job] for job in kept]

    def restore(plans: Plans) -> list[int]:
        in_core = set(original)
        first = [original[job] for plan in plans for job in plan]
        return first + [job for job in soonest.finished if job not in in_core]

    core = replace(rest.restricted(kept), machines=min(network.machines, len(kept)))
    return Reduction([core] if kept else [], restore, offset)


def _with_ancestors(network: Network, jobs: list[int]) -> list[int]:
    found, stack = set(jobs), list(jobs)
    while stack:
        fresh = set(network.predecessors(stack.pop())) - found
        found |= fresh
        stack += fresh
    return sorted(found)

"""Recognising the classes that the theorems speak of, however an instance spells them."""

from dataclasses import replace

from orcp.forms.cover import CoverForm
from orcp.forms.network import Network, ascending


def is_and_only(network: Network) -> bool:
    return not any(network.need)


def is_or_only(network: Network) -> bool:
    """Each job waits for at most one job, out of any number."""
    return all(len(before) + need <= 1 for before, need in zip(network.after_all, network.need))


def is_and_or(network: Network) -> bool:
    return max(network.need, default=0) <= 1


def is_all_but_one(network: Network) -> bool:
    return all(len(options) - need <= 1 for options, need in zip(network.after_any, network.need))


def has_unit_jobs(network: Network) -> bool:
    return max(network.duration, default=0) <= 1


def folded(network: Network) -> Network:
    """A zero-length job that only trails one other, as a cover's singleton set does, hands it its weight."""
    weight, after_all = list(network.weight), list(network.after_all)
    for job, before in enumerate(network.after_all):
        takes_nothing = not (network.duration[job] or network.release[job] or network.need[job])
        if takes_nothing and len(before) == 1 and not network.successors(job):
            weight[before[0]] += weight[job]
            weight[job], after_all[job] = 0, ()
    return replace(network, weight=weight, after_all=after_all)


def is_bipartite(network: Network) -> bool:
    return not any(network.predecessors(job) and network.successors(job) for job in range(network.size))


def is_inforest(network: Network) -> bool:
    if any(len(network.successors(job)) > 1 for job in range(network.size)):
        return False
    waiting = [len(network.predecessors(job)) for job in range(network.size)]
    reached = [job for job, count in enumerate(waiting) if not count]
    for job in reached:
        for later in network.successors(job):
            waiting[later] -= 1
            if not waiting[later]:
                reached.append(later)
    return len(reached) == network.size


def is_laminar_inforest(network: Network) -> bool:
    """Whether the leaves are elements of one cost and the other jobs sets, each the union of its predecessors."""
    inner = (job for job in range(network.size) if network.predecessors(job))
    return has_unit_jobs(network) and not any(network.duration[job] for job in inner) and is_inforest(network)


def is_multitree(network: Network) -> bool:
    """At most one path joins any two jobs. The network must be feasible."""
    if is_bipartite(network) or is_inforest(network):
        return True
    for source in range(network.size):
        if network.predecessors(source):
            continue
        seen, stack = set(), [source]
        while stack:
            job = stack.pop()
            if job in seen:
                return False
            seen.add(job)
            stack += network.successors(job)
    return True


def intree_jobs(network: Network) -> set[int] | None:
    """If each component is an intree or an outtree: the jobs of the components that are not outtrees."""
    joins = [job for job in range(network.size) if len(network.predecessors(job)) > 1]
    found = set(joins)
    while joins:
        job = joins.pop()
        if len(network.successors(job)) > 1:
            return None
        fresh = {*network.predecessors(job), *network.successors(job)} - found
        found |= fresh
        joins += fresh
    return found


def second_side(network: Network) -> set[int] | None:
    """The side B of a bipartite AND/OR graph (Happach 2020, Definition 1.17), or None if there is none.

    An AND-arc from A to B is allowed: it is an OR-arc to a zero-length job in B, followed by an AND-arc.
    """
    stack = [job for job in range(network.size) if network.need[job]]
    side = set(stack)
    while stack:
        fresh = set(network.and_successors[stack.pop()]) - side
        side |= fresh
        stack += fresh
    return None if any(network.or_successors[job] for job in side) else side


def most_options(network: Network) -> int:
    """Delta in Happach (2020): the most OR-predecessors of any job."""
    return max([1, *map(len, network.after_any)])


def laminar_parents(cover: CoverForm) -> dict[int, int | None] | None:
    """Each set's smallest superset, large sets first; None if two sets cross."""
    innermost: list[int | None] = [None] * cover.size
    parents = {}
    for group in ascending([-len(members) for members in cover.members]):
        around = {innermost[element] for element in cover.members[group]}
        if len(around) > 1:
            return None
        parents[group] = around.pop()
        for element in cover.members[group]:
            innermost[element] = group
    return parents


def all_but(cover: CoverForm) -> int | None:
    """The K for which every set needs max(1, size - K) elements, if there is one."""
    sizes = list(zip(map(len, cover.members), cover.need))
    spare = max((size - need for size, need in sizes), default=0)
    return spare if all(need == max(1, size - spare) for size, need in sizes) else None


def is_vertex_cover(cover: CoverForm) -> bool:
    return not cover.has_needs and all(len(members) == 2 for members in cover.members)

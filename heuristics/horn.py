"""Horn's rule (1972): optimal on one machine when precedence is a forest. O(n log n)."""

import heapq
from collections.abc import Iterable, Mapping

from orcp.forms.case import Case
from orcp.forms.density import Densities
from orcp.forms.network import Network
from orcp.forms.structure import folded, intree_jobs
from orcp.forms.timeline import earliest, with_fixed_predecessors
from orcp.problems.clock import Clock

_Block = tuple[float, list[int]]  # minus its density, and its jobs


def horn(case: Case, clock: Clock, seed: int) -> list[int]:
    network = folded(case.network)
    return case.plan_of_priorities(forest_order(with_fixed_predecessors(earliest(network))))


def forest_order(network: Network) -> list[int]:
    """The best order for an AND-forest. In any other AND-network, a job heeds only its last predecessor."""
    inward = intree_jobs(network) or set()
    parents = {job: before[-1] if before else None for job, before in enumerate(network.after_all)}
    outtrees = _blocks(network, {job: parents[job] for job in parents if job not in inward}, 1)
    # An intree is an outtree with time reversed, in which the least dense block comes first.
    intrees = _blocks(network, {job: next(iter(network.and_successors[job]), None) for job in sorted(inward)}, -1)
    mirrored = [(-key, jobs[::-1]) for key, jobs in intrees][::-1]
    return [job for _, jobs in heapq.merge(outtrees, mirrored, key=lambda block: block[0]) for job in jobs]


def _blocks(network: Network, parents: Mapping[int, int | None], sign: int) -> Iterable[_Block]:
    """The most urgent group always follows directly on the group that holds its parent."""
    densities = Densities(sum(network.duration))
    weight, duration = list(network.weight), list(network.duration)
    joined_to: dict[int, int | None] = {}
    following: dict[int, list[int]] = {job: [] for job in parents}
    key = {job: -sign * densities.key(weight[job], duration[job]) for job in parents}
    heap = sorted((urgency, job) for job, urgency in key.items())
    while heap:
        urgency, job = heapq.heappop(heap)
        if job in joined_to or urgency != key[job]:
            continue
        host, path = parents[job], [job]
        while host in joined_to:
            path.append(host)
            host = joined_to[host]
        joined_to.update(dict.fromkeys(path, host))
        if host is None:
            yield urgency, _unrolled(job, following)
        else:
            following[host].append(job)
            weight[host] += weight[job]
            duration[host] += duration[job]
            key[host] = -sign * densities.key(weight[host], duration[host])
            heapq.heappush(heap, (key[host], host))


def _unrolled(first: int, following: Mapping[int, list[int]]) -> list[int]:
    jobs, stack = [], [first]
    while stack:
        jobs.append(stack.pop())
        stack += reversed(following[jobs[-1]])
    return jobs

"""Splitting the order that AND-arcs imply into parts in series and in parallel."""

from collections.abc import Iterator
from typing import Literal

from orcp.forms.network import Network
from orcp.forms.timeline import earliest
from orcp.problems.clock import Clock

Node = tuple[Literal["job", "series", "parallel", "neither"], int]  # with the job, or the number of parts
_MOST_JOBS = 2_000  # recognition is quadratic at worst, and every solve asks


def is_series_parallel(network: Network) -> bool:
    """False also where the network is too large to tell quickly."""
    return network.size <= _MOST_JOBS and all(kind != "neither" for kind, _ in decomposition(network, Clock()))


def decomposition(network: Network, clock: Clock) -> Iterator[Node]:
    """The tree in preorder. The parts of a node are in an order that precedence allows."""
    topological = earliest(network).finished
    above, below = ([1 << job for job in range(network.size)] for _ in range(2))
    for masks, jobs, arcs in (
        (above, topological, network.after_all),
        (below, topological[::-1], network.and_successors),
    ):
        for job in jobs:
            for other in arcs[job]:
                masks[job] |= masks[other]
    pending = [topological] if topological else []
    while pending:
        clock.check()
        jobs = pending.pop()
        if len(jobs) == 1:
            yield "job", jobs[0]
            continue
        if len(parts := _in_series(jobs, above)) > 1:
            yield "series", len(parts)
        elif len(parts := _in_parallel(jobs, above, below)) > 1:
            yield "parallel", len(parts)
        else:
            parts = [[job] for job in jobs]
            yield "neither", len(parts)
        pending += reversed(parts)


def _in_series(jobs: list[int], above: list[int]) -> list[list[int]]:
    """Cut wherever all later jobs follow all earlier ones."""
    earlier, common, end, parts = sum(1 << job for job in jobs), -1, len(jobs), []
    for place in reversed(range(len(jobs))):
        earlier ^= 1 << jobs[place]
        common &= above[jobs[place]]
        if common & earlier == earlier:
            parts.append(jobs[place:end])
            end = place
    return parts[::-1]


def _in_parallel(jobs: list[int], above: list[int], below: list[int]) -> list[list[int]]:
    """The components of the graph of comparable pairs."""
    left, first_of = sum(1 << job for job in jobs), dict[int, int]()
    parts: dict[int, list[int]] = {}
    for first in jobs:
        frontier = left & 1 << first
        while frontier:
            job = frontier.bit_length() - 1
            first_of[job] = first
            left ^= 1 << job
            frontier = (frontier | above[job] | below[job]) & left
        parts.setdefault(first_of[first], []).append(first)
    return list(parts.values())

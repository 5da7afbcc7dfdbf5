"""Presolve for weighted sums on one machine: Sidney's decomposition, and dominance between like jobs."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

from heuristics.sidney import sidney_blocks
from orcp.forms.cover import cover_within
from orcp.forms.network import Network
from orcp.forms.structure import folded, is_and_only
from orcp.forms.timeline import feasible_order, follow
from orcp.problems.clock import Clock, GaveUp
from orcp.search.covers.scope import generalized_accepts
from orcp.solver.presolve.covers import reduce_cover_within
from orcp.solver.presolve.reduction import Plans, Reduction, unchanged

_MOST_TERMS_FOR_CUTS = 50_000  # the minimum cuts are in Python, and beyond this take seconds
_SMALL_BLOCK, _DENSE_BLOCK = 20, 3  # elements; memberships for each
_MOST_JOBS_WITH_DATES = 60  # beyond this the compiled search works, which has the rule and is slowed by the arcs
_RIVALS = 20  # like jobs that each job is compared with


def reduce_network(network: Network, clock: Clock) -> Reduction:
    if not network.is_one_machine_sum:
        return unchanged(network)
    if network.has_releases:
        return unchanged(with_dominance_arcs(network) if network.size <= _MOST_JOBS_WITH_DATES else network)
    simple, blocks = folded(network), [list(range(network.size))]
    if is_and_only(simple) and simple.terms <= _MOST_TERMS_FOR_CUTS:
        with suppress(GaveUp):
            blocks = sidney_blocks(simple, clock)
    pieces = [simple.restricted(block) for block in blocks]
    reduced = [_as_dense_cover(piece, clock) or unchanged(with_dominance_arcs(piece)) for piece in pieces]
    offset = elapsed = 0
    for piece in pieces:
        offset += elapsed * sum(piece.weight)
        elapsed += sum(piece.duration)

    def restore(plans: Plans) -> list[int]:
        orders = (follow(piece, each.restore([plan])).finished for piece, each, plan in zip(pieces, reduced, plans))
        return feasible_order(network, [block[job] for block, order in zip(blocks, orders) for job in order])

    return Reduction([each.parts[0] for each in reduced], restore, offset)


def _as_dense_cover(block: Network, clock: Clock) -> Reduction | None:
    """Sets that need all their elements are AND-precedence, but its LP is weak on a large, dense block."""
    elements = sum(map(bool, block.duration))
    if elements <= _SMALL_BLOCK or block.arc_count < _DENSE_BLOCK * elements or not (view := cover_within(block)):
        return None
    cover, jobs = view
    if not cover.has_needs or cover.has_precedence or not generalized_accepts(cover):
        return None
    return reduce_cover_within(cover, jobs, clock)


def with_dominance_arcs(network: Network) -> Network:
    """Of two jobs with the same neighbours, one that is no longer, lighter or later can go first.

    With release dates the jobs in between might not be able to move up, so the durations must be equal.
    """
    alike = defaultdict(list)
    for job, length in enumerate(network.duration):
        if length:
            neighbours = network.after_all, network.after_any, network.and_successors, network.or_successors
            key = (*(frozenset(lists[job]) for lists in neighbours), network.need[job], length * network.has_releases)
            alike[key].append(job)
    after_all = list(network.after_all)
    for jobs in alike.values():
        jobs.sort(key=lambda job: (network.duration[job], -network.weight[job], network.release[job]))
        for place, job in enumerate(jobs):
            for other in reversed(jobs[max(0, place - _RIVALS) : place]):
                better = network.weight[other] >= network.weight[job] and network.release[other] <= network.release[job]
                if better and other not in network.after_any[job]:
                    after_all[job] = [*after_all[job], other]
                    break
    return replace(network, after_all=after_all)

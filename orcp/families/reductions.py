"""The hardness reductions of Happach (2020), as constructors."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable
from typing import Any

from orcp.problems.errors import InputError
from orcp.problems.scheduling import Job, SchedulingInstance


def vertex_cover_to_makespan(graph: Any, size: int) -> SchedulingInstance:
    """The makespan is at most 3 exactly if the networkx graph has a vertex cover of `size` (Lemma 2.13)."""
    vertices, edges = list(graph.nodes), list(graph.edges())
    if not 1 <= size < min(len(vertices), len(edges)):
        raise InputError("the cover's size must be at least 1, and below the numbers of vertices and of edges")
    machines = len(edges) + len(vertices) - size
    jobs = [Job(f"k{number}", 1) for number in range(size)]
    jobs += [Job(f"v{vertex}", 1, after_any=[f"k{number % size}"]) for number, vertex in enumerate(vertices)]
    jobs += [Job(f"e{number}", 1, after_any={f"v{end}" for end in edge}) for number, edge in enumerate(edges)]
    jobs += [Job(f"x{number}", 2) for number in range(machines - size)]
    return SchedulingInstance(jobs, machines, "makespan")


def exact_cover_to_or_scheduling(triples: Iterable[Collection[Hashable]]) -> SchedulingInstance:
    """Theorem 3.6 (i). Of t triples, l cover their 3l elements exactly if the optimum is (t(t+1) + 3l(l+1)) / 2."""
    jobs, holders = [], defaultdict(list)
    for number, triple in enumerate(triples):
        if len(set(triple)) != 3:
            raise InputError(f"set {number} does not have three elements")
        jobs.append(Job(f"s{number}", 1))
        for element in sorted(map(str, set(triple))):
            holders[element].append(f"s{number}")
    return SchedulingInstance(jobs + [Job(f"e{element}", 0, after_any=sets) for element, sets in holders.items()])


def hitting_set_to_and_or(sets: Iterable[Collection[Hashable]]) -> SchedulingInstance:
    """The optimum is the size of a smallest hitting set (section 4.1)."""
    members = [sorted({f"e{element}" for element in group}) for group in sets]
    if not all(members):
        raise InputError("an empty set cannot be hit")
    elements = [Job(name, 1, 0) for name in sorted(set().union(*members))]
    hit = [Job(f"s{number}", 0, 0, after_any=options) for number, options in enumerate(members)]
    return SchedulingInstance([*elements, *hit, Job("x", 0, after_all=[job.id for job in hit])])

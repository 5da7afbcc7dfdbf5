"""The hardness reductions of Happach (2020), as constructors."""

from collections import defaultdict, deque
from collections.abc import Collection, Hashable, Iterable
from dataclasses import replace
from itertools import count
from typing import Any

from orcp.problems.errors import InputError
from orcp.problems.scheduling import Job, SchedulingInstance


def vertex_cover_to_makespan(graph: Any, size: int) -> SchedulingInstance:
    """An instance whose makespan is at most 3 exactly if a graph has a small vertex cover (Lemma 2.13).

    Parameters
    ----------
    graph : a networkx graph.
    size : that of the cover.

    >>> import orcp
    >>> import networkx as nx
    >>> [orcp.solve(orcp.vertex_cover_to_makespan(nx.cycle_graph(3), size)).objective for size in (1, 2)]
    [4, 3]
    """
    vertices, edges = list(graph.nodes), list(graph.edges())
    if not 1 <= size < min(len(vertices), len(edges)):
        raise InputError("the cover's size must be at least 1, and below the numbers of vertices and of edges")
    machines = len(edges) + len(vertices) - size
    jobs = [Job(f"k{number}", 1) for number in range(size)]
    jobs += [Job(f"v{vertex}", 1, after_any=[f"k{number % size}"]) for number, vertex in enumerate(vertices)]
    jobs += [Job(f"e{number}", 1, after_any={f"v{end}" for end in edge}) for number, edge in enumerate(edges)]
    jobs += [Job(f"x{number}", 2) for number in range(machines - size)]
    return SchedulingInstance(jobs, machines, "makespan")


def exact_cover_to_or_scheduling(
    triples: Iterable[Collection[Hashable]], *, unit_jobs: bool = False
) -> SchedulingInstance:
    """Theorem 3.6 (i). Of t triples, l cover their 3l elements exactly if the optimum is (t(t+1) + 3l(l+1)) / 2.

    Parameters
    ----------
    triples : of any hashable elements.
    unit_jobs : gives part (ii), in which all durations are 1, only elements have weight, and the mark is 6l^2 + 3l.

    >>> import orcp
    >>> orcp.solve(orcp.exact_cover_to_or_scheduling([(1, 2, 3), (3, 4, 5), (4, 5, 6)])).objective
    15
    """
    jobs, holders = [], defaultdict(list)
    for number, triple in enumerate(triples):
        if len(set(triple)) != 3:
            raise InputError(f"set {number} does not have three elements")
        jobs.append(Job(f"s{number}", 1, int(not unit_jobs)))
        for element in sorted(map(str, set(triple))):
            holders[element].append(f"s{number}")
    return SchedulingInstance(
        jobs + [Job(f"e{element}", int(unit_jobs), after_any=sets) for element, sets in holders.items()]
    )


def hitting_set_to_and_or(sets: Iterable[Collection[Hashable]]) -> SchedulingInstance:
    """An instance whose optimum is the size of a smallest hitting set (section 4.1).

    Parameters
    ----------
    sets : of any hashable elements.

    >>> import orcp
    >>> orcp.solve(orcp.hitting_set_to_and_or([{1, 2}, {2, 3}, {4}])).objective
    2
    """
    members = [sorted({f"e{element}" for element in group}) for group in sets]
    if not all(members):
        raise InputError("an empty set cannot be hit")
    elements = [Job(name, 1, 0) for name in sorted(set().union(*members))]
    hit = [Job(f"s{number}", 0, 0, after_any=options) for number, options in enumerate(members)]
    return SchedulingInstance([*elements, *hit, Job("x", 0, after_all=[job.id for job in hit])])


def with_two_options(instance: SchedulingInstance) -> SchedulingInstance:
    """The same problem with binary trees of zero-length jobs for wide choices (Happach 2020, section 4.4.2).

    The optimum stays the same, and the inequalities (4.37) then apply.

    Parameters
    ----------
    instance : a scheduling instance. Each `after_any` of three or more jobs, of which one is needed, becomes a tree.

    >>> import orcp
    >>> wide = orcp.SchedulingInstance([*(orcp.Job(name, 1) for name in "abc"), orcp.Job("x", 1, after_any=[*"abc"])])
    >>> [job.after_any for job in orcp.with_two_options(wide).jobs[3:]]
    [('c', 'or1'), ('a', 'b')]
    """
    if not isinstance(instance, SchedulingInstance):
        raise InputError("only a scheduling instance has OR-predecessors")
    taken = {job.id for job in instance.jobs}
    names = (name for number in count(1) if (name := f"or{number}") not in taken)
    jobs, joints = [], []
    for job in instance.jobs:
        options = deque(job.after_any)
        while job.need == 1 and len(options) > 2:
            joints.append(Job(next(names), 0, 0, after_any=[options.popleft(), options.popleft()]))
            options.append(joints[-1].id)
        jobs.append(replace(job, after_any=tuple(options)))
    return replace(instance, jobs=(*jobs, *joints))

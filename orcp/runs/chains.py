"""Earliest start schedules, minimal chains and bottleneck sets of an instance, by id and in its own units."""

from collections.abc import Iterable

from orcp.forms.case import Case
from orcp.forms.structure import is_or_only
from orcp.forms.timeline import chosen_predecessors, earliest
from orcp.problems import fields
from orcp.problems.errors import InputError, quoted
from orcp.problems.fields import Id
from orcp.problems.numbers import Number, simplest
from orcp.problems.scheduling import SchedulingInstance
from orcp.relaxations.minimal_chains import depending_on, earliest_beside


def _feasible_case(instance: SchedulingInstance) -> Case:
    if not isinstance(instance, SchedulingInstance):
        raise InputError(f"expected a scheduling instance, not {quoted(instance)}")
    case = Case(instance)
    if blocked := case.blocked():
        raise InputError(f"job {quoted(blocked[0])} can never start")
    return case


def earliest_starts(instance: SchedulingInstance) -> dict[str, Number]:
    """Each job's start on unlimited machines (Happach 2020, Definition 2.4).

    Parameters
    ----------
    instance : a feasible scheduling instance.

    >>> import orcp
    >>> jobs = [orcp.Job("bus", 4), orcp.Job("taxi", 2), orcp.Job("talk", 1, after_any=["bus", "taxi"])]
    >>> orcp.earliest_starts(orcp.SchedulingInstance(jobs))
    {'bus': 0, 'taxi': 0, 'talk': 2}
    """
    case = _feasible_case(instance)
    return {name: simplest(start * case.time_unit) for name, start in zip(case.ids, earliest(case.network).start)}


def minimal_chain(instance: SchedulingInstance, job: Id, given: Iterable[Id] = ()) -> tuple[Number, list[str]]:
    """The least work that lets a job complete (Happach 2020, Definitions 2.5 and 4.21).

    Parameters
    ----------
    instance : a feasible scheduling instance with OR-precedence.
    job : that job's id.
    given : the ids of the jobs that are free.

    Returns
    -------
    mc(given, job), and a chain that attains it. With release dates the length is a completion time.

    >>> import orcp
    >>> jobs = [orcp.Job("bus", 4), orcp.Job("taxi", 2), orcp.Job("talk", 1, after_any=["bus", "taxi"])]
    >>> orcp.minimal_chain(orcp.SchedulingInstance(jobs), "talk")
    (3, ['taxi', 'talk'])
    """
    case = _feasible_case(instance)
    if not is_or_only(case.network):
        raise InputError("minimal chains are defined only for plain OR-precedence")
    target, free = fields.identifier(job), fields.identifiers(given, "given")
    fields.check_references("the chain of", target, "it", (target, *free), set(case.ids))
    timeline = earliest_beside(case.network, {case.index[name] for name in free})
    parents, chain = chosen_predecessors(timeline), [case.index[target]]
    while parents[chain[-1]]:
        chain += parents[chain[-1]]
    names = [case.ids[link] for link in reversed(chain) if link not in case.gates]
    return simplest(timeline.end[chain[0]] * case.time_unit), [name for name in names if name not in free]


def bottleneck_sets(instance: SchedulingInstance) -> dict[str, frozenset[str]]:
    """For each job that cannot go last, the jobs that it always precedes (Happach 2020, Definition 4.15).

    Parameters
    ----------
    instance : a feasible scheduling instance.

    >>> import orcp
    >>> jobs = [orcp.Job("ticket", 1), orcp.Job("train", 4, after_any=["ticket"])]
    >>> orcp.bottleneck_sets(orcp.SchedulingInstance(jobs))
    {'ticket': frozenset({'train'})}
    """
    case = _feasible_case(instance)
    found = {name: set(depending_on(case.network, job)).difference(case.gates) for job, name in enumerate(case.ids)}
    return {name: frozenset(case.ids[job] for job in jobs) for name, jobs in found.items() if jobs}

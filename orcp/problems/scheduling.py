"""Scheduling on identical machines under OR, AND, AND/OR and k-of-n precedence."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from orcp.problems import fields, limits
from orcp.problems.errors import InputError, at, quoted
from orcp.problems.fields import Id
from orcp.problems.formula_text import parse_formula
from orcp.problems.formulas import Condition, Formula, condition, named_in
from orcp.problems.numbers import Number, Numeric, amount, common_denominator

OBJECTIVES = ("weighted_completion", "makespan")


@dataclass(frozen=True, init=False)
class Job:
    """A job of a `SchedulingInstance`. It starts once all of its conditions hold.

    Parameters
    ----------
    id : its name.
    duration, weight, release : p_j, w_j and r_j in Happach (2020). A float stands for its shortest decimal.
    after_all : the ids of the jobs that must all be complete.
    after_any, need : the ids of its options, P(j), and how many of them must be complete.
    after : a `Formula`, its JSON form, or text such as "A and (B or C)", which the instance reads.

    >>> import orcp
    >>> orcp.Job("talk", 1.5, weight=9, after_any=["bus", "taxi"]).duration
    Fraction(3, 2)
    """

    id: str
    duration: Number
    weight: Number
    release: Number
    after_all: tuple[str, ...]
    after_any: tuple[str, ...]
    need: int
    after: Condition | None = None

    def __init__(
        self,
        id: Id,
        duration: Numeric,
        weight: Numeric = 1,
        release: Numeric = 0,
        after_all: Iterable[Id] = (),
        after_any: Iterable[Id] = (),
        need: int = 1,
        after: Id | Formula | Mapping[str, Any] | None = None,
    ) -> None:
        options = fields.identifiers(after_any, "after_any")
        fields.store(
            self,
            id=fields.identifier(id),
            duration=amount(duration, "duration"),
            weight=amount(weight, "weight"),
            release=amount(release, "release"),
            after_all=fields.identifiers(after_all, "after_all"),
            after_any=options,
            need=fields.need_of(need, len(options), "after_any"),
            after=None if after is None else condition(after),
        )


@dataclass(frozen=True, init=False)
class SchedulingInstance:
    """Jobs on identical machines.

    Parameters
    ----------
    jobs : the `Job`s.
    machines : their number.
    objective : what to minimise: "weighted_completion", the weighted sum of completion times, or "makespan".
    preemption : "none", "any", or "integer" for interruptions at whole times only.
    name, comment : free text, which is saved with the instance.

    >>> import orcp
    >>> jobs = [orcp.Job("a", 2), orcp.Job("b", 3), orcp.Job("c", 4)]
    >>> orcp.solve(orcp.SchedulingInstance(jobs, machines=2, objective="makespan")).objective
    5
    """

    jobs: tuple[Job, ...]
    machines: int
    objective: str
    preemption: str
    name: str
    comment: str

    def __init__(
        self,
        jobs: Iterable[Job],
        machines: int = 1,
        objective: str = "weighted_completion",
        preemption: str = "none",
        name: str = "",
        comment: str = "",
    ) -> None:
        fields.store(
            self,
            jobs=fields.items(jobs, Job, "jobs"),
            machines=fields.machine_count(machines),
            objective=fields.choice(objective, OBJECTIVES, "objective"),
            preemption=fields.choice(preemption, fields.PREEMPTIONS, "preemption"),
            name=fields.text(name, "name"),
            comment=fields.text(comment, "comment"),
        )
        known = fields.distinct([job.id for job in self.jobs], "two jobs have the id")
        for job in self.jobs:
            fields.check_references("job", job.id, "after_all", job.after_all, known)
            fields.check_references("job", job.id, "after_any", job.after_any, known)
        if any(job.after for job in self.jobs):
            fields.store(self, jobs=tuple(_with_formula_read(job, known) for job in self.jobs))
        common_denominator((time for job in self.jobs for time in (job.duration, job.release)), "times")
        common_denominator((job.weight for job in self.jobs), "weights")
        if self.preemption != "none":
            self._check_preemption()

    def _check_preemption(self) -> None:
        if self.objective != "makespan":
            raise InputError("preemption is defined only for the makespan objective")
        for job in self.jobs:
            is_choice = not isinstance(job.after, Formula) or job.after.need == job.after.depth == 1
            if job.after_all or job.need > 1 or not is_choice or (job.after and job.after_any):
                used = "after_all" if job.after_all else "a need above 1" if job.need > 1 else "this formula"
                raise InputError(
                    f"job {quoted(job.id)}: preemption is defined only for plain OR-precedence, not {used}"
                )
            if self.preemption == "integer" and job.duration.denominator * job.release.denominator > 1:
                raise InputError(f"job {quoted(job.id)}: preemption at whole times needs whole durations and releases")

    @classmethod
    def from_graph(
        cls,
        graph: Any,
        *,
        precedence: str = "or",
        machines: int = 1,
        objective: str = "weighted_completion",
        preemption: str = "none",
    ) -> "SchedulingInstance":
        """One job for each node of a networkx DiGraph.

        Nodes may carry `duration` (default 1), `weight`, `release`, `need` and `after`. An arc is an
        "or"-arc or an "and"-arc as its own `precedence` attribute says, or else as the argument does.
        """
        if not graph.is_directed():
            raise InputError("precedence needs a directed graph")
        limits.check_count(graph.number_of_nodes(), "jobs")
        jobs = []
        for node, data in graph.nodes(data=True):
            before: dict[str, list[str]] = {"and": [], "or": []}
            for source, _, kind in graph.in_edges(node, data="precedence", default=precedence):
                before[fields.choice(kind, ("and", "or"), "precedence")].append(str(source))
            given = {key: data[key] for key in ("weight", "release", "need", "after") if key in data}
            duration = data.get("duration", 1)
            jobs.append(Job(str(node), duration, after_all=before["and"], after_any=before["or"], **given))
        return cls(jobs, machines, objective, preemption)


def _with_formula_read(job: Job, known: set[str]) -> Job:
    """Only the instance knows the ids, and so whether a string is one or is the text of a formula."""
    if isinstance(job.after, str) and job.after not in known:
        with at(f"job {quoted(job.id)}: after {quoted(job.after)}"):
            return replace(job, after=parse_formula(job.after, known))
    fields.check_references("job", job.id, "after", list(named_in(job.after)), known)
    return job

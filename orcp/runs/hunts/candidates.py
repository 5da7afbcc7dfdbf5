"""A candidate of a hunt, in whole numbers: cheap to change, and to turn into a form."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

from orcp.forms.case import Case
from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Form
from orcp.forms.network import Network, plain_condition
from orcp.forms.shop import ShopForm
from orcp.problems.cover import CoverInstance, CoverSet, Element
from orcp.problems.instances import Instance
from orcp.problems.numbers import Number, common_denominator
from orcp.problems.scheduling import Job, SchedulingInstance
from orcp.problems.shop import ShopInstance, ShopJob
from orcp.runs.hunts.instance_classes import InstanceClass

Items = tuple[int, ...]


@dataclass(slots=True)
class Candidate:
    """A shop's times are listed job by job. In a cover, `options`, `need` and `weight` are those of the sets."""

    ids: list[str]
    machines: int
    duration: list[int]
    release: list[int]
    weight: list[int]
    after_all: list[Items]
    options: list[Items]
    need: list[int]

    def copy(self) -> "Candidate":
        numbers = self.duration[:], self.release[:], self.weight[:]
        return Candidate(self.ids, self.machines, *numbers, self.after_all[:], self.options[:], self.need[:])

    def rows(self, times: list[int]) -> list[list[int]]:
        """A row for each job of a shop."""
        width = len(times) // len(self.ids)
        return [times[first : first + width] * (self.machines // width) for first in range(0, len(times), width)]


def _whole(*groups: list[Number]) -> list[list[int]]:
    """A ratio does not depend on the units."""
    common = common_denominator((value for group in groups for value in group), "numbers")
    return [[int(value * common) for value in group] for group in groups]


def candidate_of(instance: Instance, instance_class: InstanceClass) -> Candidate:
    case = Case(instance)
    if isinstance(case.form, CoverForm):
        cover, weights = case.form, Counter[tuple[Items, int]]()
        for members, need, own in zip(cover.members, cover.need, cover.weight):
            weights[tuple(sorted(members)), need] += own
        sets = [members for members, _ in weights], [need for _, need in weights]
        return Candidate(
            case.ids, 1, list(cover.cost), [], list(weights.values()), list(map(tuple, cover.after_all)), *sets
        )
    assert not isinstance(instance, CoverInstance)
    (weight,) = _whole([job.weight for job in instance.jobs])
    if isinstance(instance, ShopInstance):
        dates = instance.machines if "releases" in instance_class.varies else 1
        durations = [time for job in instance.jobs for time in job.durations]
        duration, release = _whole(durations, [time for job in instance.jobs for time in job.releases[:dates]])
        return Candidate(case.ids, instance.machines, duration, release, weight, [], [], [])
    jobs = instance.jobs
    duration, release = _whole([job.duration for job in jobs], [job.release for job in jobs])
    after_all = [tuple(case.index[name] for name in job.after_all) for job in jobs]
    options = [tuple(case.index[name] for name in job.after_any) for job in jobs]
    return Candidate(
        case.ids, instance.machines, duration, release, weight, after_all, options, [job.need for job in jobs]
    )


def instance_of(candidate: Candidate, instance_class: InstanceClass) -> Instance:
    model, ids = instance_class.model, candidate.ids
    if isinstance(model, ShopInstance):
        rows = zip(ids, candidate.rows(candidate.duration), candidate.weight, candidate.rows(candidate.release))
        return ShopInstance([ShopJob(*row) for row in rows], candidate.machines, model.preemption)
    after_all, options = (
        [[ids[item] for item in items] for items in lists] for lists in (candidate.after_all, candidate.options)
    )
    if isinstance(model, CoverInstance):
        sets = list(zip(options, candidate.need, candidate.weight))
        if instance_class.repeats_sets:
            sets = [(members, need, 1) for members, need, copies in sets for _ in range(copies)]
        named = [CoverSet(f"s{number}", *group) for number, group in enumerate(sets)]
        return CoverInstance(list(map(Element, ids, candidate.duration, after_all)), named)
    formulas = {job.id: job.after for job in model.jobs}
    numbers = candidate.duration, candidate.weight, candidate.release
    jobs = map(Job, ids, *numbers, after_all, options, candidate.need, map(formulas.get, ids))
    return SchedulingInstance(jobs, model.machines, model.objective, model.preemption)


def case_of(candidate: Candidate, instance_class: InstanceClass) -> Case:
    model = instance_class.model
    if instance_class.keeps_copies_apart or (
        isinstance(model, SchedulingInstance) and (model.preemption != "none" or any(job.after for job in model.jobs))
    ):
        return Case(instance_of(candidate, instance_class))
    return _CandidateCase(candidate, instance_class)


class _CandidateCase(Case):
    """The form that the candidate's instance would have. The instance itself is built only if it is asked for."""

    def __init__(self, candidate: Candidate, instance_class: InstanceClass) -> None:
        self._candidate, self._instance_class, self.ids = candidate, instance_class, candidate.ids
        is_makespan = getattr(instance_class.model, "objective", None) == "makespan"
        self.time_unit = time = math.gcd(*candidate.duration, *candidate.release) or 1
        self.weight_unit = weight = (
            1 if is_makespan or instance_class.repeats_sets else math.gcd(*candidate.weight) or 1
        )
        self.value_unit = time * weight
        if time * weight > 1:
            candidate = replace(
                candidate,
                duration=[value // time for value in candidate.duration],
                release=[value // time for value in candidate.release],
                weight=[value // weight for value in candidate.weight],
            )
        self.form = _form(candidate, instance_class.model, is_makespan)

    @cached_property
    def instance(self) -> Instance:  # type: ignore[override]
        return instance_of(self._candidate, self._instance_class)

    @cached_property
    def index(self) -> dict[str, int]:  # type: ignore[override]
        return {name: number for number, name in enumerate(self.ids)}


def _form(candidate: Candidate, model: Instance, is_makespan: bool) -> Form:
    if isinstance(model, CoverInstance):
        return CoverForm(candidate.duration, candidate.after_all, candidate.options, candidate.need, candidate.weight)
    if isinstance(model, ShopInstance):
        times = candidate.rows(candidate.duration), candidate.rows(candidate.release)
        return ShopForm(*times, candidate.weight, candidate.machines, model.preemption != "none")
    after_all, options, need = zip(*map(plain_condition, candidate.after_all, candidate.options, candidate.need))
    weight = [1] * len(candidate.ids) if is_makespan else candidate.weight
    machines = min(candidate.machines, len(candidate.ids))
    return Network(candidate.duration, weight, candidate.release, after_all, options, need, machines, is_makespan)

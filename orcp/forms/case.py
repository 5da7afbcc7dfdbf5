"""An instance beside its integer form, and the way back from plans to solutions."""

import heapq
import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property

from orcp.forms.cover import CoverForm, cover_within
from orcp.forms.gates import gated_conditions
from orcp.forms.incumbent import Form
from orcp.forms.network import Network
from orcp.forms.shop import ShopForm, Stretch
from orcp.forms.timeline import Timeline, dispatch, earliest, feasible_order, follow
from orcp.problems.cover import CoverInstance
from orcp.problems.instances import Instance, item_ids
from orcp.problems.numbers import Number, simplest
from orcp.problems.scheduling import SchedulingInstance
from orcp.problems.shop import ShopInstance
from orcp.problems.solutions import Ordering, Piece, Schedule, Solution


def _unit(values: Iterable[Number]) -> Number:
    """The largest number of which every value is a whole multiple."""
    distinct = set(values)
    above = math.gcd(*(value.numerator for value in distinct)) or 1
    return simplest(Fraction(above, math.lcm(*(value.denominator for value in distinct))))


def _counted(values: Iterable[Number], unit: Number) -> list[int]:
    return [value // unit for value in values]


class Case:
    """What algorithms work on. A cover is also a `network`, and some networks are also a `cover`."""

    time_unit: Number
    weight_unit: Number
    form: Form
    gates = range(0)  # the jobs of the form that stand for parts of formulas

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.ids = item_ids(instance)
        self.index = {name: number for number, name in enumerate(self.ids)}
        if isinstance(instance, CoverInstance):
            self.form = self._cover_form(instance)
        elif isinstance(instance, ShopInstance):
            self.form = self._shop_form(instance)
        else:
            self.form = self._network_form(instance)
        self.value_unit = self.time_unit * self.weight_unit

    def _indices(self, ids: Sequence[str]) -> Sequence[int]:
        return tuple(map(self.index.__getitem__, ids))

    def _cover_form(self, instance: CoverInstance) -> CoverForm:
        self.time_unit = _unit(element.cost for element in instance.elements)
        self.weight_unit = _unit(group.weight for group in instance.sets)
        return CoverForm(
            cost=_counted((element.cost for element in instance.elements), self.time_unit),
            after_all=[self._indices(element.after_all) for element in instance.elements],
            members=[self._indices(group.elements) for group in instance.sets],
            need=[group.need for group in instance.sets],
            weight=_counted((group.weight for group in instance.sets), self.weight_unit),
        )

    def _shop_form(self, instance: ShopInstance) -> ShopForm:
        jobs = instance.jobs
        self.time_unit = _unit(time for job in jobs for time in job.durations + job.releases)
        self.weight_unit = _unit(job.weight for job in jobs)
        return ShopForm(
            duration=[_counted(job.durations, self.time_unit) for job in jobs],
            release=[_counted(job.releases, self.time_unit) for job in jobs],
            weight=_counted((job.weight for job in jobs), self.weight_unit),
            machines=instance.machines if jobs else 1,
            preemptive=instance.preemption != "none",
        )

    def _network_form(self, instance: SchedulingInstance) -> Network:
        jobs = instance.jobs
        makespan = instance.objective == "makespan"
        machines = max(1, min(instance.machines, len(jobs)))
        self.time_unit = _unit(time for job in jobs for time in (job.duration, job.release))
        if instance.preemption == "integer":
            self.time_unit = 1
        elif instance.preemption == "any":
            # Preempting at multiples of 1/m is as good as preempting at any instant.
            self.time_unit = simplest(Fraction(self.time_unit, machines))
        self.weight_unit = 1 if makespan else _unit(job.weight for job in jobs)
        conditions = gated_conditions(jobs, self.index)
        self.gates = range(len(jobs), len(conditions))
        nothing = [0] * len(self.gates)
        weights = [1] * len(jobs) if makespan else _counted((job.weight for job in jobs), self.weight_unit)
        return Network(
            duration=_counted((job.duration for job in jobs), self.time_unit) + nothing,
            weight=weights + nothing,
            release=_counted((job.release for job in jobs), self.time_unit) + nothing,
            after_all=[condition[0] for condition in conditions],
            after_any=[condition[1] for condition in conditions],
            need=[condition[2] for condition in conditions],
            machines=machines,
            makespan=makespan,
            preemption=instance.preemption,
        )

    @property
    def is_shop(self) -> bool:
        return isinstance(self.form, ShopForm)

    @property
    def is_makespan(self) -> bool:
        return isinstance(self.form, Network) and self.form.makespan

    @property
    def is_sum(self) -> bool:
        """A weighted sum on identical machines, or a cover."""
        return not self.is_shop and not self.is_makespan

    @property
    def shop(self) -> ShopForm:
        assert isinstance(self.form, ShopForm)
        return self.form

    @property
    def network(self) -> Network:
        assert not isinstance(self.form, ShopForm)
        return self.form.network if isinstance(self.form, CoverForm) else self.form

    @cached_property
    def _cover_view(self) -> tuple[CoverForm, Sequence[int]] | None:
        if isinstance(self.form, CoverForm):
            return self.form, range(self.form.size)
        return cover_within(self.form) if isinstance(self.form, Network) else None

    @property
    def is_cover(self) -> bool:
        return self._cover_view is not None

    @property
    def cover(self) -> CoverForm:
        assert self._cover_view is not None
        return self._cover_view[0]

    def blocked(self) -> list[str]:
        """The ids that can never start."""
        if isinstance(self.form, ShopForm):
            return []
        reached = set(self.form.completed(()) if isinstance(self.form, CoverForm) else earliest(self.form).finished)
        return [name for number, name in enumerate(self.ids) if number not in reached]

    def in_units(self, value: Number) -> Number:
        return simplest(value * self.value_unit)

    def plan_of_elements(self, order: Sequence[int]) -> list[int]:
        """The plan for an order of the elements of `cover`."""
        assert self._cover_view is not None
        return [self._cover_view[1][element] for element in order]

    def plan_of_jobs(self, order: Sequence[int]) -> list[int]:
        """The plan for an order of the jobs of `network`."""
        if not isinstance(self.form, CoverForm):
            return list(order)
        return [job for job in follow(self.network, order).finished if job < self.form.size]

    def plan_of_priorities(self, priority: Sequence[int]) -> list[int]:
        return self.plan_of_jobs(dispatch(self.network, priority).order)

    def held_back(self, priority: Sequence[int]) -> list[int]:
        """`priority` itself if it respects precedence; otherwise each job waits until it does. No gate is listed."""
        return [job for job in feasible_order(self.network, [*self.gates, *priority]) if job not in self.gates]

    def listed(self, priority: Sequence[int]) -> Solution:
        """The list schedule for a priority order of the jobs of `network`."""
        if isinstance(self.form, Network):
            return self.timetable(dispatch(self.form, priority))
        return self.solution(self.plan_of_priorities(priority))

    def plan_of(self, solution: Solution) -> list[int]:
        """A plan that is no worse than a feasible solution, unless that preempts jobs on identical machines."""
        if isinstance(solution, Ordering):
            return list(self._indices(solution.order))
        pieces = sorted(solution.pieces, key=lambda piece: (piece.start, piece.end))
        if isinstance(self.form, Network):
            return [*dict.fromkeys(self.index[piece.job] for piece in pieces), *self.gates]
        shop = self.shop
        work = [(self.index[p.job], p.machine or 0, p.end) for p in pieces if p.end > p.start]
        if shop.is_nonpreemptive:
            operations = [job * shop.machines + machine for job, machine, _ in work]
            return list(dict.fromkeys([*operations, *range(shop.size * shop.machines)]))
        ends = [end * self.time_unit for end in shop.earliest_end]
        for job, _, end in work:
            ends[job] = max(ends[job], end)
        return sorted(range(shop.size), key=ends.__getitem__)

    def solution(self, plan: Sequence[int]) -> Solution:
        if isinstance(self.form, CoverForm):
            return Ordering(tuple(self.ids[element] for element in plan))
        if isinstance(self.form, ShopForm):
            return self.schedule(self.form.stretches(plan))
        return self.timetable(follow(self.form, plan))

    def timetable(self, timeline: Timeline) -> Schedule:
        return self.schedule(_on_machines(timeline))

    def schedule(self, stretches: Iterable[Stretch]) -> Schedule:
        unit = self.time_unit
        return Schedule(
            tuple(
                Piece(self.ids[job], machine if end > start else None, simplest(start * unit), simplest(end * unit))
                for job, machine, start, end in sorted(stretches, key=lambda stretch: stretch[2])
                if job not in self.gates
            )
        )


def _on_machines(timeline: Timeline) -> Iterable[Stretch]:
    """Give each job the lowest machine that is free at its start."""
    idle = list(range(timeline.network.machines))
    busy: list[tuple[int, int]] = []
    for job in timeline.order:
        start = timeline.start[job]
        end = start + timeline.network.duration[job]
        machine = 0
        if end > start:
            while busy and busy[0][0] <= start:
                heapq.heappush(idle, heapq.heappop(busy)[1])
            machine = heapq.heappop(idle)
            heapq.heappush(busy, (end, machine))
        yield job, machine, start, end

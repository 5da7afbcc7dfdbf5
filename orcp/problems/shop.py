"""Concurrent open shop: each job has an operation on each machine, and they may run at the same time."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from orcp.problems import fields, limits
from orcp.problems.errors import InputError, quoted
from orcp.problems.fields import Id
from orcp.problems.numbers import Number, Numeric, amount, common_denominator


@dataclass(frozen=True, init=False)
class ShopJob:
    """A customer order.

    Parameters
    ----------
    id : its name.
    durations : p_ij, one for each machine.
    weight : what it pays for each unit of time until it completes.
    releases : r_ij, one for each machine.
    release : one date for all machines, in place of `releases`.

    >>> import orcp
    >>> orcp.ShopJob("table", [2, 4], release=1).releases
    (1, 1)
    """

    id: str
    durations: tuple[Number, ...]
    weight: Number
    releases: tuple[Number, ...]

    def __init__(
        self,
        id: Id,
        durations: Iterable[Numeric],
        weight: Numeric = 1,
        releases: Iterable[Numeric] | None = None,
        release: Numeric | None = None,
    ) -> None:
        lengths = tuple(amount(value, "duration") for value in fields.limited(durations, "durations"))
        if releases is None:
            dates = (amount(0 if release is None else release, "release"),) * len(lengths)
        elif release is None:
            dates = tuple(amount(value, "release") for value in fields.limited(releases, "releases"))
        else:
            raise InputError("give release or releases, not both")
        if len(dates) != len(lengths):
            raise InputError(f"there are {len(lengths)} durations but {len(dates)} releases")
        fields.store(self, id=fields.identifier(id), durations=lengths, weight=amount(weight, "weight"), releases=dates)


@dataclass(frozen=True, init=False)
class ShopInstance:
    """A concurrent open shop. Minimise the weighted sum of completion times; a job completes with its last operation.

    Parameters
    ----------
    jobs : the `ShopJob`s.
    machines : their number; by default that of each job's durations.
    preemption : "none", "any", or "integer" for interruptions at whole times only.
    name, comment : free text, which is saved with the instance.

    >>> import orcp
    >>> orcp.solve(orcp.ShopInstance([orcp.ShopJob("chair", [3, 1]), orcp.ShopJob("table", [2, 4])])).objective
    8
    """

    jobs: tuple[ShopJob, ...]
    machines: int
    preemption: str
    name: str
    comment: str

    def __init__(
        self,
        jobs: Iterable[ShopJob],
        machines: int | None = None,
        preemption: str = "none",
        name: str = "",
        comment: str = "",
    ) -> None:
        orders = fields.items(_counted(jobs) if isinstance(jobs, Iterator) else jobs, ShopJob, "jobs")
        if machines is None:
            machines = len(orders[0].durations) if orders else 1
        fields.store(
            self,
            jobs=orders,
            machines=fields.machine_count(machines),
            preemption=fields.choice(preemption, fields.PREEMPTIONS, "preemption"),
            name=fields.text(name, "name"),
            comment=fields.text(comment, "comment"),
        )
        limits.check_count(len(orders) * self.machines, "operations", limits.OPERATIONS)
        fields.distinct([job.id for job in orders], "two jobs have the id")
        for job in orders:
            if len(job.durations) != self.machines:
                raise InputError(f"job {quoted(job.id)}: {len(job.durations)} durations for {self.machines} machines")
        times = (time for job in orders for time in job.durations + job.releases)
        if common_denominator(times, "times") > 1 and self.preemption == "integer":
            raise InputError("preemption at whole times needs whole durations and releases")
        common_denominator((job.weight for job in orders), "weights")


def _counted(jobs: Iterator[ShopJob]) -> Iterator[ShopJob]:
    """Wide jobs pass the limit on operations long before the one on jobs."""
    operations = 0
    for job in jobs:
        operations += len(job.durations) if isinstance(job, ShopJob) else 0
        limits.check_count(operations, "operations", limits.OPERATIONS)
        yield job

"""`orcp.hunt`: anneal on every core, then shrink the worst instance found, and confirm it."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from random import Random

from heuristics.algorithm import Algorithm
from orcp.families.catalogue import generate
from orcp.forms.case import Case
from orcp.problems.clock import Clock, GaveUp
from orcp.problems.errors import InputError
from orcp.problems.instances import Instance, item_ids, require_instance
from orcp.problems.numbers import Numeric, whole
from orcp.problems.shop import ShopInstance, ShopJob
from orcp.runs.bounding import named_relaxation, require_applicable
from orcp.runs.hunts.annealing import HuntState, HuntTask, advance
from orcp.runs.hunts.findings import Finding, Subject, confirmed
from orcp.runs.hunts.instance_classes import InstanceClass, class_of_family, class_of_instance, is_within
from orcp.runs.hunts.measuring import Measure
from orcp.runs.hunts.shrinking import ever_simpler
from orcp.runs.own_algorithm import Choice, chosen
from orcp.runs.sweeps.sandbox import Sandbox
from orcp.runs.trial import require_runnable
from orcp.solver.options import TIME_LIMIT, Options
from orcp.solver.supervisor import supervise

_LARGEST, _LARGEST_FOR_AN_LP = 1000, 20  # a time-indexed LP grows with the numbers
_ANNEALING, _SHRINKING = 0.92, 0.7  # shares of the time that is left
_SECONDS_TO_CONFIRM = 2, 60  # at least, and at most
_ROUND = 1.0  # seconds between the reports of another process


def hunt(
    family: str | None = None,
    size: int | None = None,
    *,
    algorithm: Choice | None = None,
    relaxation: str | None = None,
    guarantee: Numeric | None = None,
    machines: int | None = None,
    time_limit: float = TIME_LIMIT,
    steps: int | None = None,
    seed: int = 0,
    progress: Callable[[Finding], object] | None = None,
    start: Instance | None = None,
    workers: int | None = None,
    epsilon: Numeric | None = None,
) -> Finding:
    """Search a class of instances for the worst ratio of an algorithm, or the widest gap of a relaxation.

    Parameters
    ----------
    family, size : the class, and the number of jobs or elements.
    start : an instance to begin from, in place of `size`. Without a `family`, its own class is kept.
    algorithm, relaxation : the subject; give one of them. An algorithm is a name or a function, as for `certify`.
    guarantee : the ratio that you claim for the algorithm.
    machines : fixes the number of machines. A shop's varies otherwise.
    time_limit, workers, seed, epsilon : as for `solve`. Ctrl-C returns the worst instance so far.
    steps : ends the annealing after so many candidates. It then runs in this process alone, and is repeatable.
    progress : is called now and then with the worst finding so far.

    Returns
    -------
    The finding, with `instance`, `value`, `optimum`, `ratio` and `violated`, as `certify` confirms them. It is shrunk
    as far as the ratio allows; one that breaks the guarantee, as far as it still does.

    >>> import orcp
    >>> orcp.hunt("makespan-independent", 4, algorithm="list-scheduling", steps=1000).ratio
    Fraction(3, 2)
    """
    options = Options(time_limit, workers, seed)
    clock = Clock(options.time_limit)
    until = math.inf if steps is None else whole(steps, "steps", 1)
    subject = _subject(algorithm, relaxation, guarantee, epsilon)
    task = _task(family, size, start, machines, subject, options.seed)
    states = [HuntState(Random(f"{options.seed} {core}")) for core in range(options.threads if steps is None else 1)]
    found: list[Finding] = []

    def worst() -> Finding | None:
        return max([*found, *(state.best for state in states if state.best)], key=lambda each: each.rank, default=None)

    def anneal_here() -> None:
        case, measure = Case(task.instance_class.model), Measure(subject)
        with suppress(GaveUp):
            if start is not None and (measured := measure.of(case, 0, annealing)):
                found.append(measure.finding(case, measured))
        advance(states[0], task, annealing, until)

    def tick() -> None:
        if progress and (finding := worst()):
            progress(finding)

    annealing = clock.share(_ANNEALING)
    with _other_cores(states, task, annealing):
        interrupted = supervise(anneal_here, annealing, tick)
    if (peak := worst()) is None:
        if interrupted:
            raise KeyboardInterrupt
        raise InputError(f"no instance could be measured: {states[0].obstacle}")
    shrunk, shrinking = [peak], Clock(2, clock) if interrupted else clock.share(_SHRINKING)
    supervise(lambda: shrunk.extend(ever_simpler(peak, task.instance_class, subject, shrinking)), shrinking)
    least, most = _SECONDS_TO_CONFIRM
    finding = confirmed(shrunk[-1], subject, least if interrupted else min(max(least, clock.left), most))
    unshrunk = peak if peak.score > shrunk[-1].score else None
    return replace(finding, unshrunk=unshrunk, candidates=sum(state.candidates for state in states))


def _subject(
    algorithm: Choice | None, relaxation: str | None, guarantee: Numeric | None, epsilon: Numeric | None
) -> Subject:
    if (algorithm is None) == (relaxation is None):
        raise InputError("a hunt needs either an algorithm or a relaxation")
    algorithms = chosen(None if algorithm is None else [algorithm], guarantee, epsilon)
    return algorithms[0] if relaxation is None else named_relaxation(relaxation)


def _task(
    family: str | None, size: int | None, start: Instance | None, machines: int | None, subject: Subject, seed: int
) -> HuntTask:
    if (start is None) == (size is None) or (start is None and family is None):
        raise InputError("a hunt needs a family and a size, or else an instance to start from")
    if start is None:
        assert family is not None and size is not None
        fresh: Callable[[int], Instance] = partial(_generated, family, size, machines)
        model = fresh(seed)
    else:
        require_instance(start)
        if machines not in (None, getattr(start, "machines", None)):
            raise InputError(f"the instance to start from does not have {machines} machines")
        if Case(start).blocked() or not item_ids(start) or not Case(start).form.weight:
            raise InputError("the instance to start from is empty or infeasible")
        model, fresh = start, lambda _: start
    case = Case(model)
    if isinstance(subject, Algorithm):
        require_runnable(subject, case)
    else:
        require_applicable(subject, case)
    largest = _LARGEST if isinstance(subject, Algorithm) else _LARGEST_FOR_AN_LP
    own = class_of_instance(model, largest, machines is not None)
    if family is None:
        return HuntTask(_suited(own, subject), subject, fresh)
    instance_class = class_of_family(family, model, largest, machines is not None)
    if start is not None and not is_within(own, instance_class, generate(family, len(item_ids(start)))):
        raise InputError(f"the instance to start from is not in the class of the family {family}")
    if start is not None and "weight" in own.varies:
        instance_class = instance_class.with_free_weights()
    return HuntTask(_suited(instance_class, subject), subject, fresh)


def _suited(instance_class: InstanceClass, subject: Subject) -> InstanceClass:
    """Merging equal sets changes no optimum, but it may change which optimal solution an LP or CP-SAT returns."""
    is_sensitive = isinstance(subject, Algorithm) and bool(subject.source) and not subject.ignores_copies
    return replace(instance_class, keeps_copies_apart=is_sensitive and instance_class.repeats_sets)


def _generated(family: str, size: int, machines: int | None, seed: int) -> Instance:
    instance = generate(family, size, seed)
    if machines is None or not isinstance(instance, ShopInstance):
        return generate(family, size, seed, machines=machines)
    columns = [machine % instance.machines for machine in range(whole(machines, "machines", 1))]
    jobs = [
        ShopJob(j.id, [j.durations[c] for c in columns], j.weight, [j.releases[c] for c in columns])
        for j in instance.jobs
    ]
    return ShopInstance(jobs, machines, instance.preemption)


@contextmanager
def _other_cores(states: list[HuntState], task: HuntTask, clock: Clock) -> Iterator[None]:
    """All cores but the first anneal in processes of their own, and report back after each round."""
    sandboxes = [Sandbox() for _ in states[1:]]

    def rounds(core: int, sandbox: Sandbox) -> None:
        # A function that cannot be sent, or that ends its process, is left to the first core.
        with suppress(Exception):
            while not clock.expired and not states[core].is_over:
                work = partial(_round, states[core], task, max(0.05, min(_ROUND, clock.left - 0.1)))
                states[core] = sandbox.call(work, clock.left + 1)
            clock.stop()
        sandbox.close()

    threads = [threading.Thread(target=rounds, args=each, daemon=True) for each in enumerate(sandboxes, 1)]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        clock.stop()
        for thread, sandbox in zip(threads, sandboxes):
            thread.join(0.2)
            sandbox.kill()


def _round(state: HuntState, task: HuntTask, seconds: float) -> HuntState:
    return advance(state, task, Clock(seconds))

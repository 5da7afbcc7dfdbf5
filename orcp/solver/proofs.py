"""Proofs of optimality that `verify` replays: choosing their bounds, and finding multipliers for them.

The checker's walk is exponential in the gap that its bounds leave, so cheap bounds are tried first, each for a
limited number of steps. Multipliers are numbered as the checker reads the instance, with no presolve.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from orcp.forms.arrays import VirtualMachines
from orcp.forms.case import Case
from orcp.forms.cover import CoverForm
from orcp.forms.network import Network
from orcp.problems.clock import Clock, GaveUp
from orcp.problems.cover import CoverInstance
from orcp.problems.numbers import Number, to_json
from orcp.problems.scheduling import SchedulingInstance
from orcp.relaxations.pair_costs import PairCosts
from orcp.relaxations.shop_shares import weight_shares
from orcp.relaxations.time_slices import cover_lines
from orcp.solver.certificates import Certified, Content
from verify.budget import Budget, Unfinished
from verify.certificates import derived_bound
from verify.tasks import tasks_of
from verify.walk.steps.covers import CoverSteps

_STEPS_A_SECOND = 10**9  # roughly
_STEPS_IN_PASSING = _STEPS_A_SECOND * 8 // 10
_LAYERS_AHEAD = 8  # a walk is given up once this many more layers like the last would not fit
_MOST_CELLS_IN_PASSING = 40_000  # items times terms
_MOST_CELLS = 5_000_000  # the checker's bounds are dense tables of this size
_MOST_WITHOUT_BOUNDS = 10  # items; up to here the subsets are so few that no bound pays
_FLOOR_IN_PASSING, _FLOOR = 24, 34  # elements: the checker finds the coverage floor by trying every subset
_RUNS = 48  # times at which the checker reads the lines, where costs differ
_Proof = tuple[str, list[Content]]  # the steps, and the bounds


def in_passing(case: Case, plan: Sequence[int], claim: Number, memory: int, clock: Clock) -> Certified | None:
    """A proof that costs about a second at most. The limit is in steps, so the outcome is the same on every run."""
    if case.form.size * case.form.terms > _MOST_CELLS_IN_PASSING:
        return None
    budget, marks = Budget(clock, memory, _STEPS_IN_PASSING), [0]

    def stop_if_hopeless(depth: int, states: int) -> None:
        if depth and budget.spent + _LAYERS_AHEAD * (budget.spent - marks[-1]) > _STEPS_IN_PASSING:
            raise Unfinished("its layers are too large")
        marks.append(budget.spent)

    budget.on_layer = stop_if_hopeless
    with suppress(Unfinished):
        return _best(case, _proofs(case, plan, False, clock), claim, lambda: budget)
    return None


def at_any_cost(
    case: Case, plan: Sequence[int], known: Number, claim: Number, memory: int, clock: Clock
) -> Iterator[Certified]:
    """Ever better bounds above `known`. If the claim cannot be confirmed, raises GaveUp with the reason."""
    if found := in_passing(case, plan, claim, memory, clock):
        yield found
        return
    if case.form.size * case.form.terms > _MOST_CELLS:
        raise GaveUp("the instance is too large for a proof")
    proofs = list(_proofs(case, plan, True, clock.share(0.2)))
    try:
        yield _best(case, proofs, claim, lambda: Budget(clock.share(0.85), memory))
    except Unfinished as reason:
        # A lower claim is far cheaper to confirm.
        with suppress(Unfinished):
            for share in (Fraction(eighths, 8) for eighths in range(1, 8)):
                yield _best(case, proofs, known + share * (claim - known), lambda: Budget(clock, memory))
        raise GaveUp(str(reason)) from None


def _best(case: Case, proofs: Iterable[_Proof], claim: Number, budget: Callable[[], Budget]) -> Certified:
    """The first proof that confirms the claim. If none does, the last has found the optimum, since it is exact."""
    for steps, bounds in proofs:
        content = {"kind": "walk", "steps": steps, "claim": to_json(claim), "bounds": bounds}
        if (bound := derived_bound(case.instance, content, budget())) >= claim:
            break
    return Certified(bound, content, is_optimum=bound < claim)


def _proofs(case: Case, plan: Sequence[int], thorough: bool, clock: Clock) -> Iterator[_Proof]:
    form = case.form
    is_small = form.size <= _MOST_WITHOUT_BOUNDS
    if isinstance(form, CoverForm):
        yield "cover", [] if is_small else _cover_bounds(case, form.cost_to_cover_all(plan), thorough, clock)
    elif not isinstance(form, Network):
        # Where machines need different orders, the walk over jobs is only a bound. It is often tight all the same.
        yield "shop", [] if is_small else _shop_bounds(case, form.completion_order(plan), thorough, clock)
        if form.is_nonpreemptive:
            yield "operations", [{"kind": "operation-load"}]
    elif form.is_one_machine_sum and getattr(case.instance, "machines", 1) == 1:
        yield "one-machine", [] if is_small else _job_bounds(case, thorough, clock)
    else:
        yield "machines", [{"kind": "machine-load"}]


def _whole(values: Any, scale: int) -> list[int]:
    return [max(0, int(value * scale)) for value in values]


def _sparse(matrix: Any, scale: int) -> list[list[list[int]]]:
    return [[[column, value] for column, value in enumerate(_whole(row, scale)) if value] for row in matrix]


def _cover_bounds(case: Case, horizon: int, thorough: bool, clock: Clock) -> list[Content]:
    own, scale = case.cover, 1024
    assert isinstance(case.instance, CoverInstance)
    sets = CoverSteps(case.instance, Budget()).sets
    members = [members for members, _, _ in sets]
    needs, weights = [need for _, need, _ in sets], [weight for _, _, weight in sets]
    cover = CoverForm(own.cost, own.after_all, members, needs, weights)
    bounds: list[Content] = []
    if cover.has_unit_costs and cover.has_needs and cover.size <= (_FLOOR if thorough else _FLOOR_IN_PASSING):
        bounds.append({"kind": "coverage-floor"})
    shares, moves, prices = cover_lines(cover, max(1, horizon), 12 if thorough else 8, 2000 if thorough else 100, clock)
    lines = [
        {
            "shares": [min(part, scale * weight) for part, weight in zip(_whole(share, scale), cover.weight)],
            "moves": _whole(move, scale),
            "price": int(price * scale),
        }
        for share, move, price in zip(shares.T, moves.T, prices)
    ]
    reach = 0 if cover.has_unit_costs else horizon // (2 * _RUNS)
    runs = horizon // (2 * reach + 1) + 1
    return [*bounds, {"kind": "coverage-lines", "scale": scale, "reach": reach, "runs": runs, "lines": lines}]


def _job_bounds(case: Case, thorough: bool, clock: Clock) -> list[Content]:
    own, scale = case.network, 64
    bounds: list[Content] = [{"kind": "busy-times"}] if own.has_releases else []
    if any(own.after_all) or any(own.need) or not bounds:
        assert isinstance(case.instance, SchedulingInstance)
        tasks = tasks_of(case.instance)
        after_all = [list(dict.fromkeys(task.after_all)) for task in tasks]
        options, needs = [task.after_any for task in tasks], [task.need for task in tasks]
        network = Network(own.duration, own.weight, own.release, after_all, options, needs)
        multipliers = PairCosts(network).solution(3000 if thorough else 200, clock)[1] if network.arc_count else ()
        bounds.append({"kind": "job-pairs", "scale": scale, "multipliers": _sparse(multipliers, scale)})
    return bounds


def _shop_bounds(case: Case, order: Sequence[int], thorough: bool, clock: Clock) -> list[Content]:
    """Each set of shares suits the jobs that are left after a beginning of the best order."""
    shop, scale, count = case.shop, 1024, 8 if thorough else 3
    machines, rank = VirtualMachines.of(shop, float), np.argsort(order)
    bounds: list[Content] = []
    for part in range(count):
        shares = weight_shares(machines, 1000 if thorough else 100, clock, rank < shop.size * part // count)
        # As fractions of the weight, so that rounding keeps within it at any size.
        fractions = _sparse(shares / np.maximum(1, machines.weight)[:, None], scale)
        rows = [[[column, each * weight] for column, each in row] for row, weight in zip(fractions, shop.weight)]
        bounds.append({"kind": "shop-pairs", "scale": scale, "shares": rows})
    return bounds

"""The combinatorial 2-approximation of Mastrolilli et al. (2010) for shops; within 3 with release dates."""

from orcp.forms.case import Case
from orcp.problems.clock import Clock
from orcp.relaxations.primal_dual import primal_dual


def shop_primal_dual(case: Case, clock: Clock, seed: int) -> list[int]:
    return case.shop.plan(primal_dual(case.shop, clock).order)

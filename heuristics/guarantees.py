"""The conditions of each theorem: the factor that it proves for this case, or None."""

from fractions import Fraction

from heuristics.alpha_points import EPSILON, factor
from heuristics.preemptive_makespan import is_exact_on
from orcp.forms import structure
from orcp.forms.case import Case
from orcp.problems.numbers import Number, simplest

Guarantee = Number | None


def is_unit_cost_cover(case: Case) -> bool:
    return case.is_cover and case.cover.has_equal_costs and not case.cover.has_precedence


def list_scheduling(case: Case) -> Guarantee:
    if not case.is_makespan:
        return None
    if structure.is_or_only(case.network) or structure.is_and_only(case.network):
        return simplest(2 - Fraction(1, getattr(case.instance, "machines", 1)))
    return None


def longest_first(case: Case) -> Guarantee:
    network = case.network
    if not network.makespan or network.arc_count or network.preemption != "none":
        return None
    return Fraction(3, 2) if network.has_releases else Fraction(4, 3)


def fix_or_then_list(case: Case) -> Guarantee:
    return 2 if structure.is_and_or(case.network) and not case.network.has_releases else None


def preemptive_makespan(case: Case) -> Guarantee:
    return 1 if is_exact_on(case.network) else None


def smith(case: Case) -> Guarantee:
    return 1 if case.network.is_sequencing and not structure.folded(case.network).arc_count else None


def horn(case: Case) -> Guarantee:
    is_forest = and_precedence(case) and structure.intree_jobs(structure.folded(case.network)) is not None
    return 1 if is_forest else None


def and_precedence(case: Case) -> Guarantee:
    return 2 if case.network.is_sequencing and structure.is_and_only(case.network) else None


def shortest_first(case: Case) -> Guarantee:
    network = case.network
    return max(1, network.size - len(case.gates)) if network.is_sequencing and structure.is_and_or(network) else None


def density_greedy(case: Case) -> Guarantee:
    if case.is_cover and case.cover.is_plain:
        return 1 if laminar_lp(case) else 4
    network = case.network
    if network.is_sequencing and structure.is_or_only(network) and structure.is_multitree(network):
        return 4
    return None


def density_oracle(case: Case) -> Guarantee:
    return 4 if case.network.is_sequencing else None


def laminar_all_but_k(case: Case) -> Guarantee:
    return 1 if laminar_lp(case) and structure.all_but(case.cover) is not None else None


def laminar_lp(case: Case) -> Guarantee:
    return 2 if is_unit_cost_cover(case) and structure.laminar_parents(case.cover) is not None else None


def _is_bipartite_sum(case: Case) -> bool:
    return case.network.is_one_machine_sum and structure.second_side(case.network) is not None


def alpha_points_by_time(case: Case) -> Guarantee:
    return factor(case) if alpha_points_by_interval(case) and structure.has_unit_jobs(case.network) else None


def alpha_points_by_interval(case: Case) -> Guarantee:
    return factor(case) + EPSILON if _is_bipartite_sum(case) and structure.is_and_or(case.network) else None


def all_but_one(case: Case) -> Guarantee:
    network = case.network
    if _is_bipartite_sum(case) and structure.is_all_but_one(network) and not network.has_releases:
        return 4 if structure.has_unit_jobs(network) else 4 + EPSILON
    return None


def shop_lp(case: Case) -> Guarantee:
    return None if case.shop.is_rigid else 2


def shop_primal_dual(case: Case) -> Guarantee:
    return None if case.shop.has_releases else 2


def shop_lp_without_preemption(case: Case) -> Guarantee:
    return 3 if case.shop.has_one_release_a_job else None

"""`orcp.info` and `orcp.algorithms`: what an instance is, and what can run on it."""

from typing import Any

from heuristics.catalogue import ALGORITHMS
from orcp.formats.native import problem_name
from orcp.forms import structure
from orcp.forms.case import Case
from orcp.forms.cover import CoverForm
from orcp.forms.network import Network
from orcp.problems.cover import CoverInstance
from orcp.problems.instances import Instance, require_instance
from orcp.problems.numbers import to_json
from orcp.problems.results import FORMAT
from orcp.problems.scheduling import SchedulingInstance
from orcp.relaxations.catalogue import RELAXATIONS


def algorithms() -> list[dict[str, str]]:
    """The name of each built-in algorithm, what it applies to, its guarantee and its source.

    >>> import orcp
    >>> {each["name"]: each["guarantee"] for each in orcp.algorithms()}["smith"]
    'exact'
    """
    return [
        {"name": each.name, "applies_to": each.scope, "guarantee": each.promise, "source": each.source}
        for each in ALGORITHMS.values()
    ]


def info(instance: Instance) -> dict[str, Any]:
    """An instance's notation and structure, and what applies to it: the object that `orcp info --json` prints.

    Parameters
    ----------
    instance : of any of the three problems.

    >>> import orcp
    >>> jobs = [orcp.Job("bus", 4), orcp.Job("taxi", 2), orcp.Job("talk", 1, after_any=["bus", "taxi"])]
    >>> orcp.info(orcp.SchedulingInstance(jobs))["notation"]
    '1 | or-prec = bipartite | sum C_j'
    """
    require_instance(instance)
    case = Case(instance)
    blocked = case.blocked()
    if isinstance(instance, CoverInstance):
        size = {"elements": len(instance.elements), "sets": len(instance.sets)}
    else:
        size = {"jobs": len(instance.jobs), "machines": instance.machines}
    traits = [] if case.is_shop or blocked else _graph_traits(case.network)
    if case.is_cover and not blocked and (isinstance(instance, CoverInstance) or any(case.network.need)):
        traits = _cover_traits(case.cover) + traits
    applying = [] if blocked else [each for each in ALGORITHMS.values() if each.applies(case)]
    return {
        "format": FORMAT,
        "problem": problem_name(instance),
        "notation": _notation(case),
        "size": size,
        "structure": traits,
        "blocked": blocked,
        "algorithms": [{"name": each.name, "guarantee": to_json(each.guarantee(case))} for each in applying],
        "relaxations": [] if blocked else [name for name, each in RELAXATIONS.items() if each.applies(case)],
    }


def _notation(case: Case) -> str:
    """The three fields of Graham et al. (1979). A cover is named as the scheduling problem that it is."""
    is_weighted = isinstance(case.form, CoverForm) or len(set(case.form.weight[: len(case.ids)])) > 1
    objective = "sum w_j C_j" if is_weighted else "sum C_j"
    if case.is_shop:
        shop = case.shop
        dates = "r_j" if shop.has_one_release_a_job else "r_ij"
        machines, traits = f"PD{shop.machines}", {dates: shop.has_releases, "pmtn": shop.preemptive}
    else:
        network = case.network
        count = case.instance.machines if isinstance(case.instance, SchedulingInstance) else 1
        machines, objective = f"P{count}" if count > 1 else "1", "C_max" if network.makespan else objective
        lengths = {length * case.time_unit for length in set(network.duration[: network.size - len(case.gates)])}
        traits = {
            "r_j": network.has_releases,
            "pmtn": network.preemption != "none",
            "formula-prec" if case.gates else _precedence(network): bool(network.arc_count),
            "p_j = 1": lengths == {1},
            "p_j in {0,1}": lengths == {0, 1},
        }
    middle = ", ".join(name for name, holds in traits.items() if holds)
    return f"{machines} | {middle} | {objective}" if middle else f"{machines} || {objective}"


def _precedence(network: Network) -> str:
    if structure.is_and_only(network):
        return "prec"
    if structure.is_or_only(network):
        return "or-prec = bipartite" if structure.is_bipartite(network) else "or-prec"
    return "ao-prec" if structure.is_and_or(network) else "k-of-n-prec"


def _graph_traits(network: Network) -> list[str]:
    if not network.arc_count:
        return ["no precedence"]
    is_or, has_choice = structure.is_or_only(network), not structure.is_and_only(network)
    traits = {
        "OR-precedence": is_or,
        "AND-precedence": not has_choice,
        "bipartite": structure.is_bipartite(network),
        "inforest": structure.is_inforest(network),
        "outforest": is_or and not has_choice,
        "multitree": is_or and structure.is_multitree(network),
        "bipartite AND/OR": has_choice and structure.is_and_or(network) and structure.second_side(network) is not None,
        f"Delta = {structure.most_options(network)}": has_choice,
    }
    return [name for name, holds in traits.items() if holds]


def _cover_traits(cover: CoverForm) -> list[str]:
    kind = "generalized min-sum set cover" if cover.has_needs else "min-sum set cover"
    spare = structure.all_but(cover)
    traits = {
        "min-sum vertex cover" if structure.is_vertex_cover(cover) else kind: True,
        "pipelined": not cover.has_equal_costs,
        "precedence-constrained": cover.has_precedence,
        "laminar": structure.laminar_parents(cover) is not None,
        f"all-but-{spare}" if spare else "minimum latency": spare is not None and cover.has_needs,
    }
    return [name for name, holds in traits.items() if holds]

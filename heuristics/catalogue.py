"""Every algorithm. The command line, `certify` and the manual's table all read these entries."""

from heuristics import alpha_points, guarantees, list_scheduling, lp_order
from heuristics.algorithm import Algorithm
from heuristics.density_greedy import density_greedy
from heuristics.density_oracle import density_with_exact_oracle
from heuristics.horn import horn
from heuristics.kernel_rounding import kernel_rounding
from heuristics.laminar_all_but_k import laminar_all_but_k
from heuristics.laminar_lp import laminar_lp
from heuristics.preemptive_makespan import preemptive_makespan
from heuristics.shop_primal_dual import shop_primal_dual
from heuristics.sidney import sidney
from orcp.forms.case import Case


def _network(case: Case) -> bool:
    return not case.is_shop


def _makespan(case: Case) -> bool:
    return case.is_makespan


def _sum(case: Case) -> bool:
    return case.is_sum


def _cover(case: Case) -> bool:
    return case.is_cover


def _shop(case: Case) -> bool:
    return case.is_shop


_ALL = (
    Algorithm(
        "list-scheduling",
        list_scheduling.as_listed,
        lambda case: True,
        guarantees.list_scheduling,
        "makespan, OR or AND, with releases",
        "2 - 1/m",
        "Theorem 2.8, Proposition 2.3",
        also_tried_on=lambda case: _network(case) and not case.network.is_sequencing,
    ),
    Algorithm(
        "lpt",
        list_scheduling.longest_first,
        _network,
        guarantees.longest_first,
        "makespan, no precedence or preemption",
        "4/3; 3/2 with releases",
        "Graham 1969; Chen and Vestjens 1997",
    ),
    Algorithm(
        "fix-or-list",
        list_scheduling.fix_or_then_list,
        _makespan,
        guarantees.fix_or_then_list,
        "makespan, AND/OR, no releases",
        "2",
        "section 2.3.1",
    ),
    Algorithm(
        "preemptive-makespan",
        preemptive_makespan,
        _makespan,
        guarantees.preemptive_makespan,
        "makespan, OR, preemptive or with unit jobs",
        "exact",
        "Algorithm 1, Theorem 2.18",
    ),
    Algorithm(
        "smith",
        list_scheduling.smith,
        _network,
        guarantees.smith,
        "one machine, no precedence",
        "exact",
        "Proposition 3.4",
    ),
    Algorithm("horn", horn, _sum, guarantees.horn, "one machine, AND-forests and OR-outforests", "exact", "Horn 1972"),
    Algorithm(
        "sidney",
        sidney,
        _sum,
        guarantees.and_precedence,
        "one machine, AND",
        "2",
        "Sidney 1975; Chekuri and Motwani 1999",
    ),
    Algorithm(
        "completion-lp",
        lp_order.completion_lp,
        lambda case: _sum(case) and case.network.machines == 1,
        guarantees.and_precedence,
        "one machine, AND",
        "2",
        "LP (4.4); Schulz 1996",
    ),
    Algorithm(
        "shortest-first",
        list_scheduling.shortest_first,
        _network,
        guarantees.shortest_first,
        "one machine, AND/OR",
        "n",
        "Erlebach, Kääb and Möhring 2003",
    ),
    Algorithm(
        "density-greedy",
        density_greedy,
        _sum,
        guarantees.density_greedy,
        "one machine, OR in a bipartite graph, inforest or multitree; plain covers",
        "4; exact on laminar covers with equal costs",
        "Theorems 3.15, 3.17, 3.19",
        also_tried_on=_sum,
    ),
    Algorithm(
        "density-oracle",
        density_with_exact_oracle,
        _sum,
        guarantees.density_oracle,
        "one machine, any precedence; any cover",
        "4, but not in polynomial time",
        "Theorem 3.15",
    ),
    Algorithm(
        "laminar-all-but-k",
        laminar_all_but_k,
        _cover,
        guarantees.laminar_all_but_k,
        "laminar all-but-K covers with equal costs",
        "exact",
        "Algorithm 2, Theorem 3.11",
    ),
    Algorithm(
        "laminar-lp",
        laminar_lp,
        _cover,
        guarantees.laminar_lp,
        "laminar covers with equal costs and any needs",
        "2",
        "Algorithm 3, Theorem 3.13",
    ),
    Algorithm(
        "alpha-point-time",
        alpha_points.by_time,
        _sum,
        guarantees.alpha_points_by_time,
        "one machine, bipartite AND/OR, durations 0 or 1; such covers",
        "2 Delta; 2 more with releases",
        "Algorithm 5, Lemmas 4.5, 4.9",
    ),
    Algorithm(
        "alpha-point-interval",
        alpha_points.by_interval,
        _sum,
        guarantees.alpha_points_by_interval,
        "one machine, bipartite AND/OR; such covers",
        "2 Delta + 1/2; 2 more with releases",
        "Algorithm 5, Lemmas 4.8, 4.9",
    ),
    Algorithm(
        "all-but-one",
        alpha_points.all_but_one,
        _sum,
        guarantees.all_but_one,
        "one machine, bipartite, all options but one needed; such covers",
        "4; 4 + 1/2 with general durations",
        "Theorem 4.10",
    ),
    Algorithm(
        "kernel-rounding",
        kernel_rounding,
        _cover,
        lambda case: None,
        "covers with equal costs",
        "none claimed",
        "Bansal, Batra, Farhadi and Tetali 2021",
        also_tried_on=guarantees.is_unit_cost_cover,
    ),
    Algorithm(
        "shop-lp",
        lp_order.shop_lp,
        _shop,
        guarantees.shop_lp,
        "shop: preemptive, or durations 0 or 1, or no releases",
        "2",
        "Algorithm 6, Theorem 5.3",
    ),
    Algorithm(
        "shop-primal-dual",
        shop_primal_dual,
        _shop,
        guarantees.shop_primal_dual,
        "shop, no releases",
        "2",
        "Mastrolilli et al. 2010",
        also_tried_on=_shop,
    ),
    Algorithm(
        "shop-lp-order",
        lp_order.shop_lp_without_preemption,
        _shop,
        guarantees.shop_lp_without_preemption,
        "shop, one release date for each job",
        "3",
        "Garg, Kumar and Pandit 2007",
        also_tried_on=_shop,
    ),
)
ALGORITHMS = {algorithm.name: algorithm for algorithm in _ALL}

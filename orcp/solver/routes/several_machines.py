"""Routes for the makespan, for several machines, and for whatever else no other route takes."""

from contextlib import suppress

from heuristics.local_search.warm_start import improve
from orcp.forms.incumbent import Form
from orcp.forms.network import Network
from orcp.problems.clock import Clock, GaveUp
from orcp.relaxations.bin_packing import packings
from orcp.relaxations.job_count import best_count
from orcp.relaxations.makespan import witness
from orcp.solver.engines import Engines, Route

_ANNEALER = "heuristics.local_search.machine_annealing.rounds"
_FEW_JOBS = 12  # up to here an exact engine is done before anything else has started
_LARGEST_SUM = 2**60
_QUICK_EFFORT = 700  # of local search, before compiled code is worth loading
_MOVES_A_PAIR = 20_000  # of jobs, before the exact engines start
_MOST_MOVES = 200_000_000


def _is_packing(form: Form) -> bool:
    if not isinstance(form, Network) or not form.makespan:
        return False
    return 1 < form.machines < form.size and form.size > _FEW_JOBS and form.horizon * form.size**2 < _LARGEST_SUM


def _bound(engines: Engines) -> None:
    network, incumbent = engines.form, engines.incumbent
    assert isinstance(network, Network)
    count = best_count(network)
    incumbent.prove(max(witness(network)[1], count.bound if count else 0), "search")
    with suppress(GaveUp):
        for packing in packings(network, incumbent.bound, incumbent.value, engines.clock.share(0.5)):
            incumbent.prove(packing.bound, "search")


def _quick_moves(engines: Engines) -> None:
    if engines.options.warm_start:
        improve(engines.incumbent, _QUICK_EFFORT, engines.options.seed, engines.clock)


def _anneal_a_while(engines: Engines) -> None:
    network, options = engines.form, engines.options
    assert isinstance(network, Network)
    moves = min(_MOST_MOVES, _MOVES_A_PAIR * network.size**2)
    # Under precedence it is often the bound that falls short, and only CP-SAT lifts that, so it must not wait long.
    if network.arc_count and engines.may_use_cpsat:
        moves = 0 if options.threads > 1 else moves // 20
    if options.warm_start and moves:
        with suppress(GaveUp):
            engines.compiled(_ANNEALER, Clock(engines.clock.left / 2, engines.clock, moves))


def _anneal(engines: Engines) -> None:
    engines.compiled(_ANNEALER)


def _anneal_beside_cpsat(engines: Engines) -> None:
    engines.beside_cpsat(_anneal)


ROUTES = (
    Route(_is_packing, [_bound, _quick_moves, _anneal_a_while, _anneal_beside_cpsat, Engines.search, _anneal]),
    Route(lambda form: True, [Engines.cpsat, Engines.search]),
)

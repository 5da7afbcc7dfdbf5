"""Which forms the dynamic program takes. This loads no numba."""

from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Form
from orcp.forms.network import Network

_MOST_JOBS = 3000  # that have a length: a pass of width 1 already takes their square in steps
_MOST_TERMS = 100_000  # the multipliers of each condition take some kilobytes
STEEPEST = 4  # no price falls faster than this many times the total weight
_LARGEST_SUM = 2**61


def network_of(form: Form) -> Network:
    assert isinstance(form, Network | CoverForm)
    return form if isinstance(form, Network) else form.network


def accepts_sum(form: Form) -> bool:
    return accepts(form) and not network_of(form).makespan


def accepts_makespan(form: Form) -> bool:
    return accepts(form) and network_of(form).makespan


def accepts(form: Form) -> bool:
    if not isinstance(form, Network | CoverForm) or form.terms > _MOST_TERMS:
        return False
    network = network_of(form)
    is_in_reach = network.preemption == "none" and 0 < sum(map(bool, network.duration)) <= _MOST_JOBS
    return is_in_reach and largest_scale(network, 2 * network.arc_count) >= 1


def largest_scale(network: Network, row_terms: int) -> int:
    """By how much all costs may be multiplied, so that no bound overflows.

    Prices end within twice the horizon, so each is at most 2 * STEEPEST scaled ceilings, and the intercept of one of
    its pieces twice that. A bound adds up one for each job, each machine, and each need and option of a row.
    A makespan's sums have one time for each job, and a score four times that, which this covers too.
    """
    terms = network.size + network.machines + row_terms + 2
    return _LARGEST_SUM // (4 * STEEPEST * network.ceiling * terms)

"""Dual bounds for a makespan on several machines: the witness time, the job count, and the bin-packing LP."""

from orcp.compiled.running import Resources, Turns
from orcp.forms.incumbent import Incumbent
from orcp.forms.network import Network
from orcp.relaxations.bin_packing import packings
from orcp.relaxations.job_count import best_count
from orcp.relaxations.makespan import witness

_LARGEST_SUM = 2**60  # the LP's knapsack adds values times durations in 64 bits
_SECONDS_A_JOB = 0.005  # of one LP, roughly


def accepts(network: Network) -> bool:
    is_packing = network.makespan and 1 < network.machines < network.size
    return is_packing and network.horizon * network.size**2 < _LARGEST_SUM


def turns(incumbent: Incumbent, resources: Resources) -> Turns:
    network = incumbent.form
    assert isinstance(network, Network)
    count = best_count(network)
    incumbent.prove(max(witness(network)[1], count.bound if count else 0), "search")
    for packing in packings(network, incumbent.bound, incumbent.value, resources.clock.share(0.7)):
        incumbent.prove(packing.bound, "search")
        yield _SECONDS_A_JOB * network.size

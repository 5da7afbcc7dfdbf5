"""The preemptive makespan bound: max over t of t + W(t) / m, where W(t) is the work that must follow t.

Under plain OR-precedence it is the preemptive optimum; under any precedence it is a lower bound.
"""

from collections import Counter
from itertools import pairwise

from orcp.forms.network import Network
from orcp.forms.timeline import earliest


def witness(network: Network) -> tuple[int, int]:
    """The time t with the best bound, and that bound, rounded up."""
    schedule = earliest(network)
    change = Counter(schedule.end)
    change.subtract(schedule.start)
    times = sorted(change, reverse=True) or [0]
    best = (times[0] * network.machines, times[0])
    work = running = 0
    for later, time in pairwise(times):
        running += change[later]
        work += running * (later - time)
        best = max(best, (time * network.machines + work, time))
    return best[1], -(-best[0] // network.machines)

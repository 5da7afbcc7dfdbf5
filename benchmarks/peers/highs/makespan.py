"""The makespan, time-indexed up to the end of a list schedule."""

from benchmarks.peers.highs.jobs import Timetable
from benchmarks.peers.highs.program import ONE, Linear, Program, minus, total
from heuristics.list_scheduling import tails
from orcp.forms.network import Network, ascending
from orcp.forms.timeline import dispatch, earliest


def by_time(program: Program, network: Network) -> Linear:
    """A flag for each time between the simple bounds says that work goes on. Only then are machines there to use."""
    least = max(earliest(network).value, -(-sum(network.duration) // network.machines))
    most = dispatch(network, ascending([-tail for tail in tails(network)])).value
    if least == most:
        return {0: most}
    table = Timetable(program, network, [most - length for length in network.duration])
    goes_on = [program.variable() for _ in range(least, most)]
    for time, flag in enumerate(goes_on, least):
        ended = [table.started(job, time - length) for job, length in enumerate(network.duration)]
        for has_ended in ended:
            program.at_least(flag, minus(ONE, has_ended))
        running = minus(total(table.started(job, time) for job in range(network.size)), total(ended))
        program.at_least(total([flag] * network.machines), running)
    return total([{0: least}, *goes_on])

"""The counting bound on a makespan without preemption. `verify.certificates.job_count` says why it holds."""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from orcp.forms.network import Network
from orcp.forms.timeline import earliest
from orcp.relaxations.makespan import witness

_MOST_PIECES = 10_000  # over all the times that are tried, beyond the first two


class Count(NamedTuple):
    bound: int
    time: int
    longest: int
    machines: int


def best_count(network: Network) -> Count | None:
    """None if no job has a length."""
    heads = sorted(set(earliest(network).start))
    stride = 1 + len(heads) * network.size // _MOST_PIECES
    times = {0, witness(network)[0], *heads[stride - 1 :: stride]}
    best = max((count for time in times for count in _counts(network, time)), default=None)
    return best and Count(*best)


def _counts(network: Network, time: int) -> Iterator[tuple[int, int, int, int]]:
    """For each number of longest pieces: the fullest machine, and all those that hold one more than the rest."""
    pieces = (min(length, end - time) for length, end in zip(network.duration, earliest(network).end) if end > time)
    sums = [0, *accumulate(sorted(filter(None, pieces), reverse=True))]
    for longest in range(1, len(sums)):
        each, extra = divmod(longest - 1, network.machines)
        for machines in (1, extra + 1):
            work = sums[longest] - sums[longest - machines * (each + 1)]
            yield time - (-work // machines), time, longest, machines

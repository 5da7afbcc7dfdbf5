"""Lawler's algorithm (1978): optimal on one machine when the order of precedence is series-parallel."""

from orcp.forms.case import Case
from orcp.forms.density import Densities
from orcp.forms.series_parallel import decomposition
from orcp.forms.structure import folded
from orcp.forms.timeline import earliest, with_fixed_predecessors
from orcp.problems.clock import Clock

_Block = tuple[float, int, int, list[int]]  # density, weight, duration, jobs


def lawler(case: Case, clock: Clock, seed: int) -> list[int]:
    """Each part is a list of blocks by falling density. A part that does not split is treated as a chain."""
    network = with_fixed_predecessors(earliest(folded(case.network)))
    densities = Densities(sum(network.duration))
    parts: list[list[_Block]] = []
    for kind, number in reversed(list(decomposition(network, clock))):
        if kind == "job":
            weight, duration = network.weight[number], network.duration[number]
            parts.append([(densities.key(weight, duration), weight, duration, [number])])
            continue
        blocks = [block for _ in range(number) for block in parts.pop()]
        parts.append(sorted(blocks, key=lambda block: -block[0]) if kind == "parallel" else _fused(blocks, densities))
    return case.plan_of_priorities([job for part in parts for *_, jobs in part for job in jobs])


def _fused(chain: list[_Block], densities: Densities) -> list[_Block]:
    """A block that is no denser than the next runs directly before it."""
    blocks: list[_Block] = []
    for key, weight, duration, jobs in chain:
        while blocks and blocks[-1][0] <= key:
            _, more_weight, more_duration, earlier = blocks.pop()
            weight, duration, jobs = weight + more_weight, duration + more_duration, earlier + jobs
            key = densities.key(weight, duration)
        blocks.append((key, weight, duration, jobs))
    return blocks

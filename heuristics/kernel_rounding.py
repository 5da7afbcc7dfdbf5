"""Kernel rounding of the knapsack-cover LP, after Bansal, Batra, Farhadi and Tetali (2021).

They prove 4.642 in expectation, and 16/9 for vertex cover. The kernels below have not been checked against
their text, and one random draw says nothing about an expectation, so no guarantee is claimed.
"""

import numpy as np

from orcp.forms.case import Case
from orcp.forms.structure import is_vertex_cover
from orcp.problems.clock import Clock
from orcp.relaxations.knapsack_cover import KnapsackCoverProgram

_GENERAL_KERNEL = 2.0715


def kernel_rounding(case: Case, clock: Clock, seed: int) -> list[int]:
    cover = case.cover
    program = KnapsackCoverProgram(cover, clock)
    mass = np.diff(np.array(program.values)[np.array(program.placed, int)], axis=0)[: cover.size]
    # The kernel spreads mass to later times; by four times the length every element has a total above 1.
    time, source = np.arange(1.0, 4 * cover.size + 5)[:, None], np.arange(1.0, cover.size + 1)
    if is_vertex_cover(cover):
        kernel = 4 * source * (source + 1) / (time * (time + 1) * (time + 2))
    else:
        kernel = _GENERAL_KERNEL / time
    spread = ((kernel * (source <= time)) @ mass).cumsum(axis=0)
    alpha, tie = np.random.default_rng(seed).random((2, cover.size))
    order = np.lexsort((tie, (spread < alpha).sum(axis=0))).tolist()
    return case.plan_of_elements(cover.completed(order))

"""First the profile, then the ordering search. If that takes much longer, the pools are deepened."""

from itertools import count

import numpy as np

from orcp.compiled.kernels import Array
from orcp.compiled.running import Means
from orcp.forms.cover import CoverForm
from orcp.forms.standing import Standing
from orcp.problems.clock import Clock, GaveUp
from orcp.search.covers import branches
from orcp.search.covers.arrays import CoverArrays
from orcp.search.covers.branches import Branch, explore
from orcp.search.covers.lanes import WIDTH
from orcp.search.covers.needs import ordering
from orcp.search.covers.needs.chains import Chains
from orcp.search.covers.needs.pools import Pools, annealed_profile, margins
from orcp.search.covers.needs.profile import ProfileBranch
from orcp.search.covers.reinsertion import anneal
from orcp.search.covers.visited import empty_table

_SWEEPS = 500
_BYTES_A_SET = 4  # at each depth of a branch
_TURN = 10  # slices
_PATIENCE, _LEAST_SLICES = 2, 100  # of the ordering search: times the profile's slices, and beyond those


def solve(standing: Standing, means: Means) -> None:
    assert isinstance(standing.form, CoverForm)
    cover = CoverArrays.of(standing.form)
    if ProfileBranch.bytes(cover) * (means.threads + 5) > means.memory // 2:
        raise GaveUp("the search reached its memory limit")
    anneal(cover, standing, means, _SWEEPS, 4, [])
    best = annealed_profile(cover, standing.plan, means)
    tables = [[empty_table(1, means.memory // 8 // means.threads) for _ in range(means.threads)] for _ in range(2)]
    room = means.memory // 4 // (2 * (means.threads + 1) * _BYTES_A_SET * len(cover.cost) ** 2)
    for extra in count():
        pools = Pools(best, margins(cover, best, standing.value, extra), room)
        slices, best = _fill(cover, pools, means), pools.best
        chains = Chains.of(pools, standing.value, means)
        standing.prove(chains.bound, "search")
        # Either direction is a proof, and which is quicker is hard to foresee.
        directions = [[_OrderBranch(cover, chains, backward, standing, tables[backward])] for backward in (False, True)]
        for _ in range((_PATIENCE * slices + _LEAST_SLICES) * 2**extra // (2 * _TURN)):
            for todo in directions:
                explore(todo, means, _TURN, lambda: standing.closed)
                if not todo or standing.closed:
                    standing.prove(standing.value, "search")
                    return


def _fill(cover: CoverArrays, pools: Pools, means: Means) -> int:
    sizes = range(1, len(cover.cost))
    return explore(
        [ProfileBranch(cover, sizes[first : first + WIDTH], pools) for first in range(0, len(sizes), WIDTH)], means
    )


class _OrderBranch(Branch):
    def __init__(
        self, cover: CoverArrays, chains: Chains, backward: bool, standing: Standing, tables: list[Array]
    ) -> None:
        super().__init__()
        self.standing, self.tables, self.is_backward = standing, tables, backward
        self.problem, self.frames, self.path = ordering.prepared(cover, chains, backward)

    def advance(self, worker: int) -> None:
        state, value = (self.frames, self.path, self.cursor, self.tables[worker], self.number), self.standing.value
        if ordering.search(self.problem, *state, value, branches.SLICE) < value:
            self.standing.offer(self.path.best_order[:: -1 if self.is_backward else 1].tolist())


def warm() -> None:
    triangle = CoverForm([1, 1, 1], [(), (), ()], [(0, 1), (1, 2), (0, 2)], [1, 1, 1], [1, 1, 1])
    cover, standing, means = CoverArrays.of(triangle), Standing(triangle, range(3)), Means(Clock(), memory=2**20)
    solve(standing, means)
    pools = Pools(np.array([0, 2, 3, 3]), np.ones(4, np.int64), 10)
    _fill(cover, pools, means)
    _OrderBranch(cover, Chains.of(pools, standing.value, means), False, standing, [empty_table(1, 0)]).advance(0)

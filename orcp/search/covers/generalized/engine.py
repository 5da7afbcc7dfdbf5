"""First the profile, then the ordering search. If that takes much longer, the pools are deepened."""

from itertools import count

import numpy as np

from orcp.compiled.kernels import Array
from orcp.compiled.running import Resources
from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Incumbent
from orcp.problems.clock import Clock, GaveUp
from orcp.search.covers import branches
from orcp.search.covers.arrays import CoverArrays
from orcp.search.covers.branches import Branch, explore
from orcp.search.covers.generalized import ordering
from orcp.search.covers.generalized.chains import Chains
from orcp.search.covers.generalized.pools import Pools, annealed_profile, margins
from orcp.search.covers.generalized.profile import ProfileBranch
from orcp.search.covers.lanes import WIDTH
from orcp.search.covers.reinsertion import anneal
from orcp.search.covers.visited import empty_table

_SWEEPS = 500
_BYTES_A_SET = 4  # at each depth of a branch
_TURN = 10  # slices
_PATIENCE, _LEAST_SLICES = 2, 100  # of the ordering search: times the profile's slices, and beyond those


def solve(incumbent: Incumbent, resources: Resources) -> None:
    assert isinstance(incumbent.form, CoverForm)
    cover = CoverArrays.of(incumbent.form)
    if ProfileBranch.bytes(cover) * (resources.threads + 5) > resources.memory // 2:
        raise GaveUp("the search reached its memory limit")
    anneal(cover, incumbent, resources, _SWEEPS, 4, [])
    best = annealed_profile(cover, incumbent.plan, resources)
    tables = [
        [empty_table(1, resources.memory // 8 // resources.threads) for _ in range(resources.threads)] for _ in range(2)
    ]
    room = resources.memory // 4 // (2 * (resources.threads + 1) * _BYTES_A_SET * len(cover.cost) ** 2)
    for extra in count():
        pools = Pools(best, margins(cover, best, incumbent.value, extra), room)
        slices, best = _fill(cover, pools, resources), pools.best
        chains = Chains.of(pools, incumbent.value, resources)
        incumbent.prove(chains.bound, "search")
        # Either direction is a proof, and which is quicker is hard to foresee.
        directions = [
            [_OrderBranch(cover, chains, backward, incumbent, tables[backward])] for backward in (False, True)
        ]
        for _ in range((_PATIENCE * slices + _LEAST_SLICES) * 2**extra // (2 * _TURN)):
            for todo in directions:
                explore(todo, resources, _TURN, lambda: incumbent.closed)
                if not todo or incumbent.closed:
                    incumbent.prove(incumbent.value, "search")
                    return


def _fill(cover: CoverArrays, pools: Pools, resources: Resources) -> int:
    sizes = range(1, len(cover.cost))
    return explore(
        [ProfileBranch(cover, sizes[first : first + WIDTH], pools) for first in range(0, len(sizes), WIDTH)], resources
    )


class _OrderBranch(Branch):
    def __init__(
        self, cover: CoverArrays, chains: Chains, backward: bool, incumbent: Incumbent, tables: list[Array]
    ) -> None:
        super().__init__()
        self.incumbent, self.tables, self.is_backward = incumbent, tables, backward
        self.problem, self.frames, self.path = ordering.prepared(cover, chains, backward)

    def advance(self, worker: int) -> None:
        state, value = (self.frames, self.path, self.cursor, self.tables[worker], self.number), self.incumbent.value
        if ordering.search(self.problem, *state, value, branches.SLICE) < value:
            self.incumbent.offer(self.path.best_order[:: -1 if self.is_backward else 1].tolist())


def warm() -> None:
    triangle = CoverForm([1, 1, 1], [(), (), ()], [(0, 1), (1, 2), (0, 2)], [1, 1, 1], [1, 1, 1])
    cover, incumbent, resources = (
        CoverArrays.of(triangle),
        Incumbent(triangle, range(3)),
        Resources(Clock(), memory=2**20),
    )
    solve(incumbent, resources)
    pools = Pools(np.array([0, 2, 3, 3]), np.ones(4, np.int64), 10)
    _fill(cover, pools, resources)
    _OrderBranch(cover, Chains.of(pools, incumbent.value, resources), False, incumbent, [empty_table(1, 0)]).advance(0)

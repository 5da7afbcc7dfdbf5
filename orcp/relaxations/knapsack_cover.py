"""The knapsack-cover LP for covers with equal costs: the LP of preemptive orders."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from orcp.forms.cover import CoverForm
from orcp.problems.clock import Clock
from orcp.relaxations.linear_program import ONE, TOLERANCE, ZERO, LinearProgram, Row, check_size


class KnapsackCoverProgram(LinearProgram):
    """`placed[t][e]` is how much of e lies within the first t positions.

    Whichever a < need members of a set are left out, the rest supply need - a times its covered share.
    """

    _is_indexed_by_time = True

    def __init__(self, cover: CoverForm, clock: Clock, lazily: bool = False) -> None:
        super().__init__(cover.ceiling, clock)
        check_size(cover.size * (3 * cover.size + cover.memberships + len(cover.members)), clock)
        self.cover = cover
        inner = [[self.variable() for _ in cover.cost] for _ in range(cover.size - 1)]
        self.placed = [[ZERO] * cover.size, *inner, [ONE] * cover.size]
        self.covered = [[self.variable() for _ in cover.members] for _ in inner]
        self.pay([(sum(cover.weight) * cover.size, ONE)])
        for before, placed in pairwise(self.placed):
            self.at_least([*((1, was) for was in before), *((-1, now) for now in placed)], -1)
            for element, now in enumerate(placed):
                self.at_least([(1, now), (-1, before[element])])
                for earlier in cover.after_all[element]:
                    self.at_least([(1, before[earlier]), (-1, now)])
        for placed, covered in zip(inner, self.covered):
            self.pay((-weight, share) for weight, share in zip(cover.weight, covered))
            for members, need, share in zip(cover.members, cover.need, covered):
                self.at_least([(-need, share), *((1, placed[element]) for element in members)])
        self.solve(self._violated if cover.has_needs else None, lazily)

    def supported(self, group: int, position: int) -> tuple[float, list[int], int]:
        """How far the placed elements cover a set, with the members and the need of the row that says so."""
        placed, need = self.placed[position], self.cover.need[group]
        shares = sorted((placed[element] for element in self.cover.members[group]), key=self.values.__getitem__)
        rows = ((shares[: len(shares) - spare], need - spare) for spare in range(need))
        return min((sum(self.values[share] for share in rest) / count, rest, count) for rest, count in rows)

    def _violated(self, values: Sequence[float]) -> Iterator[Row]:
        for position, covered in enumerate(self.covered, 1):
            for group, share in enumerate(covered):
                support, rest, count = self.supported(group, position)
                if values[share] > support + TOLERANCE:
                    yield [(-count, share), *((1, placed) for placed in sorted(rest))], 0

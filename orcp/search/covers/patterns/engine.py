"""Any cover of a few dozen elements, by dynamic programming over subsets with a pattern database as its bound.

Where sets need several elements the LP is weak, and so the bound comes from the subsets themselves.

Abstraction (`abstraction.py`). Some elements are *tracked*, and the others *pooled*. An abstract state has the tracked
elements that are placed, and what was spent on pooled ones, rounded to one of at most 130 buckets.

Floor (`floor.py`). A branch and bound finds the least weight that any beginning in an abstract state leaves uncovered.
It looks only a *margin* above the incumbent's curve, since few good orders go higher.

Bound (`database.py`). The cheapest abstract order that pays the floor bounds the cost-to-go. It pays for a tracked
element as a true order does: the whole cost, times the weight that is uncovered before it.

Search. The iterated beam search of `orcp.search.subsets` runs with that bound. Whenever its next pass would take longer
than the database did, one with more tracked elements and a wider margin is built.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from orcp.compiled.branches import explore, gathered
from orcp.compiled.kernels import Array
from orcp.compiled.running import OUT_OF_MEMORY, Resources, Turns, run
from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Incumbent
from orcp.problems.clock import Clock, GaveUp
from orcp.search.covers.patterns.abstraction import Abstraction
from orcp.search.covers.patterns.database import cost_to_go
from orcp.search.covers.patterns.floor import FloorBranch, caps
from orcp.search.covers.scope import LANE_ELEMENTS
from orcp.search.subsets.covering import CoverSpace
from orcp.search.subsets.engine import one_pass, widths
from orcp.search.subsets.states import States

_BUCKETS = 128
# The most entries, and the margin as a part of the total weight. The caps of a larger one would keep the clock waiting.
_DATABASES = (2**19, 0.01), (2**22, 0.02), (2**25, 0.03)
_BYTES_AN_ENTRY = 12  # the floor's and the database's
_SAVING = 4  # a state takes so many times fewer steps without the LP
_PATIENCE = 1 / 3  # of a database's time. The next pass will take several times as long as those before it.
_FLOOR_TURN, _SLICE_SECONDS = 8, 0.014  # slices for each thread


def turns(incumbent: Incumbent, resources: Resources) -> Turns:
    return gathered(_work(incumbent, resources))


def _work(incumbent: Incumbent, resources: Resources) -> Turns:
    """Half of the memory is for the database, and half for the search."""
    assert isinstance(incumbent.form, CoverForm)
    half = replace(resources, memory=resources.memory // 2)
    space, databases = _PatternSpace(incumbent.form), _databases(incumbent.form, half.memory)
    patience = 0.0  # seconds of search that are left to the latest database
    for width in widths(space, incumbent, half.memory):
        if patience <= 0 and (database := next(databases, None)):
            patience = 0.0
            for seconds in space.build(*database, incumbent.plan, half):
                patience += _PATIENCE * seconds
                yield seconds
                if incumbent.closed:
                    return
        for bound in one_pass(space, incumbent, width, half):
            incumbent.prove(bound, "search")
            patience -= (seconds := space.effort.collect())
            yield seconds


def _databases(cover: CoverForm, memory: int) -> Iterator[tuple[Abstraction, float]]:
    """Each with its margin, and with as many tracked elements as fit."""
    most = min(cover.size, _DATABASES[-1][0].bit_length() - 1)
    choices = [Abstraction.of(cover, tracked, _BUCKETS) for tracked in range(LANE_ELEMENTS, most + 1)]
    for entries, margin in _DATABASES:
        if not (fitting := [one for one in choices if one.entries <= min(entries, memory // _BYTES_AN_ENTRY)]):
            raise GaveUp(OUT_OF_MEMORY)
        yield fitting[-1], margin


class _PatternSpace(CoverSpace):
    """The states and transitions of any cover, with the database in place of the LP."""

    def __init__(self, cover: CoverForm) -> None:
        super().__init__(cover)
        self.numbers_per_state //= _SAVING

    def build(self, abstraction: Abstraction, margin: float, plan: Sequence[int], resources: Resources) -> Turns:
        self.abstraction, self.table = abstraction, np.zeros(0)  # frees the last database
        number = np.array(abstraction.number)
        is_tracked = number < abstraction.tracked
        # What each element adds to the pattern, and to the pooled cost.
        self.share = np.array([(1 << number) * is_tracked, np.array(abstraction.cover.cost)[number] * ~is_tracked]).T
        floor = caps(abstraction, plan, margin)
        todo = [FloorBranch(abstraction, floor)]
        while todo:
            yield explore(todo, resources, _FLOOR_TURN * resources.threads) * _SLICE_SECONDS
        self.table = yield from cost_to_go(abstraction, floor, resources.clock)

    def sharpen(self, width: int, plan: Sequence[int], clock: Clock) -> None:
        """No LP is solved."""

    def bound(self, states: States) -> Array:
        return self._look_up(self.members(states.key) @ self.share)

    def transition(self, states: States, cutoff: int) -> States:
        children = super().transition(states, cutoff)
        rest = self._look_up((self.members(states.key) @ self.share)[children.parent] + self.share[children.last])
        np.maximum(children.bound, children.cost + self.rounded(rest), out=children.bound)
        return children

    def _look_up(self, abstract_states: Array) -> Array:
        pattern, pooled_cost = abstract_states.T
        rest: Array = self.table[pattern, self.abstraction.rounded_up(pooled_cost)] * float(self.abstraction.unit)
        return rest


def warm() -> None:
    size = LANE_ELEMENTS + 1
    cover = CoverForm([1] * size, [()] * size, [(size - 1,)], [1], [1])
    run(turns(Incumbent(cover, range(size)), Resources(Clock(), memory=2**22)))

"""The preemptive relaxation of a non-preemptive shop, solved by the bidirectional search.

Every schedule of the shop is one of the relaxation, so its dual bounds hold for the shop. Its orders serve as
priority lists.
"""

from collections.abc import Sequence
from dataclasses import replace

from orcp.compiled.running import Resources, Turns
from orcp.forms.incumbent import Incumbent
from orcp.forms.shop import ShopForm
from orcp.forms.shop_dispatch import without_waiting
from orcp.forms.shop_dominance import with_dominance
from orcp.problems.results import Proof
from orcp.search.shops import engine

warm = engine.warm


class _RelaxedIncumbent(Incumbent):
    """Passes its plans and bounds on to the shop's own incumbent."""

    def __init__(self, original: Incumbent, shop: ShopForm) -> None:
        super().__init__(with_dominance(replace(shop, preemptive=True)), shop.completion_order(original.plan))
        self._original, self._shop = original, shop

    @property
    def closed(self) -> bool:
        return super().closed or self._original.closed

    def offer(self, plan: Sequence[int]) -> None:
        super().offer(plan)
        self._original.offer(without_waiting(self._shop, plan))

    def prove(self, bound: int, proof: Proof) -> None:
        super().prove(bound, proof)
        self._original.prove(bound, proof)


def turns(incumbent: Incumbent, resources: Resources) -> Turns:
    shop = incumbent.form
    assert isinstance(shop, ShopForm)
    relaxed = _RelaxedIncumbent(incumbent, shop)
    for work in engine.turns(relaxed, resources):
        value = incumbent.value
        yield work
        if incumbent.value < value:  # another engine's plan may narrow the relaxation's gap too
            relaxed.offer(shop.completion_order(incumbent.plan))

"""Insertion dominance: a beginning is dropped if moving one of its elements gives a better order.

Swapping neighbours a and b saves cost(a) gain(b) - cost(b) gain(a), with both gains from before either. A longer move
is a series of swaps, so a search keeps its saving up to date as it places elements.

- *Forward* insertion moves the next element towards the front. Its *forward saving* is that of its best earlier place.
- *Backward* insertion moves a placed element behind all the others. Its *backward saving* must not be positive.

A search looks for the optimal order that comes first in its own order of branching. So a forward insertion that saves
nothing still dominates if it *wins the tie*: if it gives an order that is branched on sooner.
"""

from orcp.compiled.kernels import inner


@inner
def is_dominated(forward_saving: int, wins_tie: bool) -> bool:
    """Whether an element must not come next."""
    return (forward_saving > 0) | ((forward_saving == 0) & wins_tie)

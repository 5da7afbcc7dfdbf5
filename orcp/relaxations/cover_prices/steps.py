"""Steps of the primal-dual hybrid gradient method, for eight prices at once. Each table has a column for each price.

The elements' side holds how much of each is bought, which rises where its sets' shares exceed its price.
The sets' side holds the shares, which rise where less than one whole member is bought.
"""

from typing import NamedTuple

from orcp.compiled.intrinsics import shared_read
from orcp.compiled.kernels import Array, inner, kernel
from orcp.relaxations.cover_prices.vectors import Vector, clipped, read, repeated, write


class Side(NamedTuple):
    """A value moves by step * pace * (the sum of its neighbours - target * price), and stays within 0 and `most`."""

    starts: Array
    neighbours: Array  # on the other side
    step: Array
    target: Array
    most: Array
    pace: Array  # one row
    price: Array  # one row
    value: Array
    anchor: Array  # the value at the last restart


@inner
def _moved(side: Side, row: int, others: Array) -> Vector:
    excess = repeated(-side.target[row]) * read(side.price, 0)
    for neighbour in side.neighbours[side.starts[row] : side.starts[row + 1]]:
        excess = excess + read(others, neighbour)
    moved = read(side.value, row) + repeated(side.step[row]) * read(side.pace, 0) * excess
    return clipped(moved, repeated(0), repeated(side.most[row]))


@inner
def _advance(side: Side, others: Array, reflections: Array, pull: float) -> None:
    """Goes twice as far as the step, and then by `pull` back to the anchor. Without a pull it takes just the step."""
    for row in range(len(side.step)):
        moved = _moved(side, row, others)
        reflected = moved + moved - read(side.value, row)
        if len(reflections):
            write(reflections, row, reflected)
        write(side.value, row, reflected + repeated(pull) * (read(side.anchor, row) - reflected) if pull else moved)


@kernel
def run(elements: Side, sets: Side, reflections: Array, steps: int, stop: Array) -> None:
    """Halpern's iteration, as in `orcp.relaxations.saddle`. It ends with a plain step, so within the limits."""
    for step in range(steps):
        is_last = step == steps - 1 or shared_read(stop)
        pull = 0.0 if is_last else 1 / (step + 2)
        _advance(elements, sets.value, reflections, pull)
        _advance(sets, reflections, reflections[:0], pull)
        if is_last:
            break

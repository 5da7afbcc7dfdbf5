"""The primal-dual hybrid gradient method (PDHG), for eight prices at once. Each table has a lane for each price.

The primal variables say how much of each element is bought. That rises where its sets' multipliers exceed its price.
The dual variables are the multipliers, which rise where less than one whole member of the set is bought.
"""

from typing import NamedTuple

from orcp.compiled.intrinsics import shared_read
from orcp.compiled.kernels import Array, inner, kernel, row
from orcp.compiled.vectors import FLOAT32X8, Vector, store, within
from orcp.forms.arrays import Rows

load = FLOAT32X8.load


class PdhgVariables(NamedTuple):
    """A value moves by step * pace * (the sum of its neighbours - target * price), and stays within 0 and `most`."""

    neighbours: Rows  # among the other variables
    step: Array
    target: Array
    most: Array
    pace: Array  # one vector
    price: Array  # one vector
    value: Array
    anchor: Array  # the value at the last restart


@inner
def _moved(variables: PdhgVariables, number: int, others: Array) -> Vector:
    excess = load(variables.price, 0) * -variables.target[number]
    for neighbour in row(variables.neighbours, number):
        excess = excess + load(others, neighbour)
    moved = load(variables.value, number) + load(variables.pace, 0) * variables.step[number] * excess
    return within(moved, 0, variables.most[number])


@inner
def _advance(variables: PdhgVariables, others: Array, reflections: Array, pull: float) -> None:
    """Goes twice as far as the step, and then by `pull` back to the anchor. Without a pull it takes just the step."""
    for number in range(len(variables.step)):
        moved = _moved(variables, number, others)
        reflected = moved + moved - load(variables.value, number)
        if len(reflections):
            store(reflections, number, reflected)
        pulled = reflected + (load(variables.anchor, number) - reflected) * pull
        store(variables.value, number, pulled if pull else moved)


@kernel
def iterate(primal: PdhgVariables, dual: PdhgVariables, reflections: Array, steps: int, stop: Array) -> None:
    """Halpern's iteration, as in `orcp.relaxations.saddle`. It ends with a plain step, so within the limits."""
    for step in range(steps):
        is_last = step == steps - 1 or shared_read(stop)
        pull = 0.0 if is_last else 1 / (step + 2)
        _advance(primal, dual.value, reflections, pull)
        _advance(dual, reflections, reflections[:0], pull)
        if is_last:
            break

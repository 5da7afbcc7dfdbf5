"""Random covers. The size is the number of elements."""

from collections.abc import Callable
from random import Random

from orcp.families.random_jobs import some
from orcp.problems.cover import CoverInstance, CoverSet, Element

Sets = Callable[[int, Random], list[list[int]]]
Need = Callable[[int, Random], int]


def sparse(size: int, random: Random, largest: int = 4) -> list[list[int]]:
    return [some(random, size, 2, largest) for _ in range(3 * size)]


def edges(size: int, random: Random) -> list[list[int]]:
    return [list(pair) for pair in dict.fromkeys(tuple(pair) for pair in sparse(size, random, 2) if len(pair) == 2)]


def laminar(size: int, random: Random) -> list[list[int]]:
    """Split a shuffled list again and again, and keep most of the pieces."""
    sets, pending = [], [random.sample(range(size), size)]
    while pending:
        piece = pending.pop()
        if random.random() < 0.7:
            sets.append(sorted(piece))
        if len(piece) > 1:
            cut = random.randrange(1, len(piece))
            pending += [piece[:cut], piece[cut:]]
    return sets


def one(members: int, random: Random) -> int:
    return 1


def any_need(members: int, random: Random) -> int:
    return random.randint(1, members)


def every(members: int, random: Random) -> int:
    return members


def all_but(spare: int) -> Need:
    return lambda members, random: max(1, members - spare)


def cover(
    size: int, random: Random, sets: Sets, need: Need = one, heaviest: int = 1, pipelined: bool = False
) -> CoverInstance:
    """A pipelined cover has costs, and precedence between its elements."""
    elements = [
        Element(
            f"e{element}",
            random.randint(1, 10),
            [f"e{random.randrange(element)}"] if element and random.random() < 0.7 else [],
        )
        if pipelined
        else Element(f"e{element}")
        for element in range(size)
    ]
    groups = [
        CoverSet(f"s{number}", [f"e{e}" for e in members], need(len(members), random), random.randint(1, heaviest))
        for number, members in enumerate(sets(size, random))
    ]
    return CoverInstance(elements, groups)

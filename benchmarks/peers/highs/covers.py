"""Covers, with every knapsack-cover row."""

from benchmarks.peers.highs.program import ONE, ZERO, Linear, Program, minus, total, weighted
from orcp.forms.cover import CoverForm


def by_positions(program: Program, cover: CoverForm) -> Linear:
    """For equal costs. A flag says that an element is among the first t; a set pays for each t that leaves it open."""
    payments, earlier = [(sum(cover.weight), ONE)], [ZERO] * cover.size
    for count in range(1, cover.size):
        placed = [program.variable() for _ in cover.cost]
        program.at_least({0: count}, total(placed))
        program.at_least(total(placed), {0: count})
        for element, flag in enumerate(placed):
            program.at_least(flag, earlier[element])
            for other in cover.after_all[element]:
                program.at_least(earlier[other], flag)
        for members, need, weight in zip(cover.members, cover.need, cover.weight):
            covered = program.variable() if need <= count else ZERO
            program.only_if_enough(covered, [placed[element] for element in members], need)
            payments.append((weight, minus(ONE, covered)))
        earlier = placed
    return weighted((factor * cover.cost[0], term) for factor, term in payments)


def by_pairs(program: Program, cover: CoverForm) -> Linear:
    """A set pays for an element unless enough of its other members come before that element."""
    arcs = [(earlier, element) for element in range(cover.size) for earlier in cover.after_all[element]]
    before, payments = program.order(cover.size, arcs), []
    for members, need, weight in zip(cover.members, cover.need, cover.weight):
        for element, cost in enumerate(cover.cost):
            spared = program.variable()
            program.only_if_enough(spared, [before[member][element] for member in members], need)
            payments.append((weight * cost, minus(ONE, spared)))
    return weighted(payments)

"""Feasibility and value of a cover's ordering."""

from orcp.problems.cover import CoverInstance
from orcp.problems.numbers import Number
from orcp.problems.solutions import Ordering


def judge_ordering(instance: CoverInstance, ordering: Ordering) -> tuple[Number | None, list[str]]:
    cost = {element.id: element.cost for element in instance.elements}
    faults = []
    position: dict[str, int] = {}
    paid: dict[str, Number] = {}
    total: Number = 0
    for name in ordering.order:
        if name not in cost:
            faults.append(f"the order names the unknown element {name!r}")
        elif name in position:
            faults.append(f"element {name!r} appears more than once")
        else:
            total += cost[name]
            position[name], paid[name] = len(position), total
    faults += [f"element {name!r} is missing from the order" for name in cost if name not in position]
    is_permutation = not faults
    for element in instance.elements:
        for earlier in element.after_all:
            if element.id in position and position.get(earlier, -1) >= position[element.id]:
                faults.append(f"element {element.id!r} must come after {earlier!r}")
    if not is_permutation:
        return None, faults
    value = sum(s.weight * sorted(map(paid.__getitem__, s.elements))[s.need - 1] for s in instance.sets)
    return value, faults

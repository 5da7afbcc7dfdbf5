"""Min-sum set cover, with costs, weights, needs and precedence between elements."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from orcp.problems import fields
from orcp.problems.errors import InputError
from orcp.problems.fields import Id
from orcp.problems.numbers import Number, Numeric, amount, common_denominator


@dataclass(frozen=True, init=False)
class Element:
    """Something to put in order, such as a test. It comes after all of `after_all`."""

    id: str
    cost: Number
    after_all: tuple[str, ...]

    def __init__(self, id: Id, cost: Numeric = 1, after_all: Iterable[Id] = ()) -> None:
        fields.store(
            self,
            id=fields.identifier(id),
            cost=amount(cost, "cost"),
            after_all=fields.identifiers(after_all, "after_all"),
        )


@dataclass(frozen=True, init=False)
class CoverSet:
    """Covered once `need` of its elements have appeared (kappa(R) in Happach 2020)."""

    id: str
    elements: tuple[str, ...]
    need: int
    weight: Number

    def __init__(self, id: Id, elements: Iterable[Id], need: int = 1, weight: Numeric = 1) -> None:
        members = fields.identifiers(elements, "elements")
        if not members:
            raise InputError("the set is empty, so nothing can cover it")
        fields.store(
            self,
            id=fields.identifier(id),
            elements=members,
            need=fields.need_of(need, len(members), "the set"),
            weight=amount(weight, "weight"),
        )


@dataclass(frozen=True, init=False)
class CoverInstance:
    """Order the elements to minimise the weighted sum of the costs at which the sets are covered."""

    elements: tuple[Element, ...]
    sets: tuple[CoverSet, ...]
    name: str
    comment: str

    def __init__(
        self, elements: Iterable[Element], sets: Iterable[CoverSet], name: str = "", comment: str = ""
    ) -> None:
        fields.store(
            self,
            elements=fields.items(elements, Element, "elements"),
            sets=fields.items(sets, CoverSet, "sets"),
            name=fields.text(name, "name"),
            comment=fields.text(comment, "comment"),
        )
        known = fields.distinct([element.id for element in self.elements], "two elements have the id")
        fields.distinct([group.id for group in self.sets], "two sets have the id")
        for element in self.elements:
            fields.check_references("element", element.id, "after_all", element.after_all, known)
        for group in self.sets:
            fields.check_references("set", group.id, "elements", group.elements, known)
        common_denominator((element.cost for element in self.elements), "costs")
        common_denominator((group.weight for group in self.sets), "weights")

    @classmethod
    def from_graph(cls, graph: Any, *, weight: str | None = "weight") -> "CoverInstance":
        """Min-sum vertex cover on a networkx graph: an element for each node, a set for each edge.

        Nodes may carry `cost`. `weight` names the edge attribute to use; None gives every edge weight 1.
        """
        elements = [Element(str(node), cost) for node, cost in graph.nodes(data="cost", default=1)]
        sets = [
            CoverSet(f"e{number}", {str(one), str(other)}, weight=data.get(weight, 1))
            for number, (one, other, data) in enumerate(graph.edges(data=True), 1)
        ]
        return cls(elements, sets)

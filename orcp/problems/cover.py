"""Min-sum set cover, with costs, weights, needs and precedence between elements."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from orcp.problems import fields, limits
from orcp.problems.errors import InputError
from orcp.problems.fields import Id
from orcp.problems.numbers import Number, Numeric, amount, common_denominator


@dataclass(frozen=True, init=False)
class Element:
    """Something to put in order, such as a test.

    Parameters
    ----------
    id : its name.
    cost : the time that it takes. A float stands for its shortest decimal.
    after_all : the ids of the elements that must come before it.

    >>> import orcp
    >>> orcp.Element("checkout", cost=0.35, after_all=["login"]).cost
    Fraction(7, 20)
    """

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
    """Something that waits to be covered, such as a line of code.

    Parameters
    ----------
    id : its name.
    elements : the ids of the elements that count towards it.
    need : how many of them must have appeared; kappa(R) in Happach (2020).
    weight : what it pays for each unit of cost until then.

    >>> import orcp
    >>> two_of_three = orcp.CoverSet("quorum", ["a", "b", "c"], need=2, weight=10)
    >>> orcp.solve(orcp.CoverInstance(map(orcp.Element, "abc"), [two_of_three])).objective
    20
    """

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
    """Order the elements to minimise the weighted sum of the costs at which the sets are covered.

    Parameters
    ----------
    elements : the `Element`s to put in order.
    sets : the `CoverSet`s that wait for them.
    name, comment : free text, which is saved with the instance.

    >>> import orcp
    >>> tests = [orcp.Element("full", cost=5), orcp.Element("smoke")]
    >>> orcp.solve(orcp.CoverInstance(tests, [orcp.CoverSet("login", ["smoke", "full"])])).solution.order
    ('smoke', 'full')
    """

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
        limits.check_count(graph.number_of_nodes(), "vertices")
        limits.check_count(graph.number_of_edges(), "edges")
        elements = [Element(str(node), cost) for node, cost in graph.nodes(data="cost", default=1)]
        sets = [
            CoverSet(f"e{number}", {str(one), str(other)}, weight=data.get(weight, 1))
            for number, (one, other, data) in enumerate(graph.edges(data=True), 1)
        ]
        return cls(elements, sets)

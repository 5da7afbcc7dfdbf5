"""The precedence graph, from left to right. A cover's sets are nodes that wait for their elements.

Where a formula needs more than a job's two kinds of arrow, they meet in a junction marked "and", "or" or "2 of 3".
"""

from collections import defaultdict
from statistics import fmean

import networkx as nx
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch

from orcp.pictures.canvas import BLUE, GREY, INK, ORANGE, label
from orcp.problems.cover import CoverInstance
from orcp.problems.formulas import Condition, Formula, conjuncts
from orcp.problems.scheduling import SchedulingInstance

MOST_TERMS = 6000
_MOST_NAMED = 70
_STYLES = {"all": (INK, "-", "after all (AND)"), "any": (ORANGE, "--", "after any (OR)")}
_BOXES = {
    "item": {"boxstyle": "round", "fc": "#eaf2fa", "ec": BLUE},
    "set": {"boxstyle": "square", "fc": "#eaf2fa", "ec": BLUE},
    "junction": {"boxstyle": "circle,pad=0.15", "fc": "white", "ec": GREY},
}


class PrecedenceGraph:
    def __init__(self, instance: SchedulingInstance | CoverInstance, with_sets: bool = True) -> None:
        self.graph = nx.MultiDiGraph()
        for item in instance.elements if isinstance(instance, CoverInstance) else instance.jobs:
            self._add(("item", item.id), item.after_all, getattr(item, "after_any", ()), getattr(item, "need", 1))
            for clause in conjuncts(getattr(item, "after", None)):
                self.graph.add_edge(self._junction(clause), ("item", item.id), kind="all")
        for group in instance.sets if isinstance(instance, CoverInstance) and with_sets else ():
            self._add(("set", group.id), (), group.elements, group.need)
        self.terms = len(self.graph) + self.graph.number_of_edges()

    def _add(self, node: tuple[str, str], required: tuple[str, ...], options: tuple[str, ...], need: int) -> None:
        self.graph.add_node(node, text=label(node[1], 16) + (f"\n{need} of {len(options)}" if need > 1 else ""))
        for kind, names in (("all", required), ("any", options)):
            self.graph.add_edges_from(((("item", name), node) for name in names), kind=kind)

    def _junction(self, part: Condition) -> tuple[str, str]:
        if not isinstance(part, Formula):
            return "item", part
        node = "junction", str(part)
        if node not in self.graph:
            word = "and" if part.is_all else "or" if part.need == 1 else f"{part.need} of {len(part.parts)}"
            self.graph.add_node(node, text=word)
            sources = [self._junction(inner) for inner in part.parts]
            self.graph.add_edges_from(((source, node) for source in sources), kind="all" if part.is_all else "any")
        return node

    def columns(self) -> list[list[tuple[str, str]]]:
        """Each node stands right of its predecessors, except on a cycle."""
        parts, rank = nx.condensation(self.graph), {node: place for place, node in enumerate(self.graph)}
        depth: dict[tuple[str, str], int] = {}
        for part in nx.topological_sort(parts):
            for node in sorted(parts.nodes[part]["members"], key=rank.__getitem__):
                depth[node] = 1 + max((depth.get(other, -1) for other in self.graph.predecessors(node)), default=-1)
        columns, deepest = defaultdict(list), max(depth.values(), default=0)
        for node in self.graph:
            columns[deepest if node[0] == "set" else depth[node]].append(node)
        return [columns[column] for column in sorted(columns)]

    def draw(self, axes: Axes) -> None:
        columns = self.columns()
        spot: dict[tuple[str, str], tuple[float, float]] = {}
        for x, column in enumerate(columns):  # near its predecessors, so that fewer arcs cross
            column.sort(key=lambda node: fmean([spot[p][1] for p in self.graph.predecessors(node) if p in spot] or [0]))
            spot |= {node: (x, (place + 0.5) / len(column)) for place, node in enumerate(column)}
        is_named = len(spot) <= _MOST_NAMED
        boxes = {}
        for node, centre in spot.items() if is_named else ():
            box = _BOXES[node[0]] | {"lw": 0.7}
            text = axes.text(*centre, self.graph.nodes[node]["text"], ha="center", va="center", size=8, bbox=box)
            boxes[node] = text.get_bbox_patch()
        if not is_named:
            dots = [centre for node, centre in spot.items() if node[0] != "junction"]
            axes.plot(*zip(*dots), "o", color=BLUE, ms=3, zorder=4)
        for source, target, kind in self.graph.edges(data="kind"):
            arrow = FancyArrowPatch(
                spot[source],
                spot[target],
                patchA=boxes.get(source),
                patchB=boxes.get(target),
                arrowstyle="-|>",
                connectionstyle=f"arc3,rad={0 if spot[target][0] - spot[source][0] == 1 else 0.12}",
                mutation_scale=9 if is_named else 4,
                color=_STYLES[kind][0],
                linestyle=_STYLES[kind][1],
                linewidth=0.9 if is_named else 0.35,
                zorder=4 if is_named else 1,  # after the boxes, whose size is known only once they are drawn
            )
            axes.add_artist(arrow)
        axes.set(xlim=(-0.5, max(1, len(columns)) - 0.5), ylim=(1.03, -0.03))
        axes.set_axis_off()
        keys = [Line2D([], [], color=shade, ls=dashes, label=text) for shade, dashes, text in _STYLES.values()]
        axes.legend(handles=keys, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0.3, ncols=2, borderpad=0)

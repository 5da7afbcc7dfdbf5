"""Branch and bound on time windows, for a gap that is too wide for one pass.

A node splits the window of the job whose start the relaxation is least sure of. Each child improves its parent's
prices, narrows its windows, and tries a narrow pass, which closes it once little is left open.

A pass may bar a step for the sake of a schedule outside its node. That is sound: some optimal schedule breaks no rule
at all, and the node that holds that one keeps it, or another with an equal state and cost.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from orcp.compiled.kernels import Array
from orcp.compiled.running import Resources, Turns, in_threads
from orcp.search.machines.beams import Beam
from orcp.search.machines.states import NEVER
from orcp.search.machines.sums.prices import Windows
from orcp.search.machines.sums.root import Root

_TEMPERATURES = 32, 4  # times the root's last: warm enough to move the prices far, and then cool enough to be tight
_EVALUATIONS = 60  # at each
_LEAF_WIDTH = 64  # of a pass that takes about as long as the prices
_BEAM_WIDTH, _BEAM_EVERY = 32, 8  # a beam for better schedules, after so many branchings
_DIVE_EVERY = 4  # otherwise the node with the least bound goes next


@dataclass(eq=False)
class _Node:
    bound: int
    windows: Windows
    unknowns: Array
    doubt: Array
    centre: Array


class Tree:
    def __init__(self, root: Root, resources: Resources) -> None:
        self._root, self._resources = root, resources
        self._open: list[_Node] = []
        # Pseudocosts: by how much each job's branchings have raised the bound, for each unit of doubt.
        self._rises, self._tries = np.zeros(root.network.size), np.zeros(root.network.size)

    def turns(self) -> Turns:
        """Until the incumbent is closed, or the nodes outgrow their memory."""
        root, threads = self._root, min(2, len(self._root.ascents))
        node, work = self._solved(root.windows, root.unknowns, False, 0)
        self._open, is_diving, visits, restarts = [node], True, 0, 0
        most_nodes = self._resources.memory // (root.unknowns.nbytes + 32 * root.network.size)
        children: list[_Node] = []
        while True:
            limit = (root.problem.incumbent.value - 1) * root.scale
            self._open = [node for node in self._open if node.bound <= limit]
            root.prove(min((node.bound for node in self._open), default=NEVER))
            yield work
            if not self._open or len(self._open) > most_nodes:
                return
            children = [child for child in children if child in self._open]
            if not (children and is_diving):
                restarts += 1
                is_diving, children = not restarts % _DIVE_EVERY, self._open
            node, visits = min(children, key=lambda node: node.bound), visits + 1
            if (job := self._job_to_split(node)) is None:
                return  # so many jobs start at once that even fixed starts leave a pass too wide
            solve = partial(self._child, node, job, not visits % _BEAM_EVERY)
            children, works = map(list, zip(*in_threads(solve, range(2), threads)))
            self._learn(node, job, children, limit)
            self._open.remove(node)
            self._open += children
            work = sum(works)

    def _job_to_split(self, node: _Node) -> int | None:
        can_split = (node.windows.earliest < node.windows.latest) & (self._root.rows.duration > 0)
        usual = (self._rises.sum() + 1e-9) / (self._tries.sum() + 1e-9)
        promise = node.doubt * (self._rises + 1.5 * usual) / (self._tries + 1)
        return int(np.where(can_split, promise, -1).argmax()) if can_split.any() else None

    def _learn(self, node: _Node, job: int, children: list[_Node], limit: int) -> None:
        rises = [max(self._root.scale, min(child.bound, limit) - node.bound) for child in children]
        if node.doubt[job] > 1e-6:
            self._rises[job] += math.sqrt(rises[0] * rises[1]) / node.doubt[job]
            self._tries[job] += 1

    def _child(self, node: _Node, job: int, with_beam: bool, side: int) -> tuple[_Node, float]:
        earliest, latest = (times.copy() for times in node.windows)
        split = (int(node.centre[job]) + 1) << self._root.grid.cell_bits
        split = min(max(split, earliest[job] + 1), latest[job])
        if side:
            earliest[job] = split
        else:
            latest[job] = split - 1
        child, work = self._solved(Windows(earliest, latest), node.unknowns, with_beam, side % len(self._root.ascents))
        child.bound = max(child.bound, node.bound)
        return child, work

    def _solved(self, windows: Windows, unknowns: Array, with_beam: bool, thread: int) -> tuple[_Node, float]:
        """With the work that it took. A node that is closed has the bound NEVER."""
        root, clock, unknowns = self._root, self._resources.clock, unknowns.copy()
        ascent = root.ascents[thread]
        work = sum(
            ascent.climb(unknowns, windows, heat * root.temperature, _EVALUATIONS, clock) for heat in _TEMPERATURES
        )
        prices = ascent.prices(unknowns)
        bound, windows = root.expander(thread, prices, windows).narrowed(root.layer)
        expander = root.expander(thread, prices, windows)
        if with_beam:
            work += sum(Beam(root.problem, [expander], clock).run(root.layer, _BEAM_WIDTH))
        leaf = Beam(root.problem, [expander], clock)
        work += sum(leaf.run(root.layer, _LEAF_WIDTH, proof_only=True))
        return _Node(NEVER if leaf.is_proof else bound, windows, unknowns, *ascent.survey), work

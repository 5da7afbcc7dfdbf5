"""Covers: lines below the uncovered weight, summed over time.

Count an element as done in part while it runs (x_e), and a set as covered in part while its last element runs.
Give each uncovered set a share y_s <= w_s. If it lacks k elements, its covered part is at most the sum of x_e / k
over them. So with load_e the sum of y_s / k over e's sets, the uncovered weight is at least sum y - sum load_e x_e.
An element is no further done than one that it waits for, so any amount of load may move from it to that one. After
a time t, sum cost_e x_e <= t. So for any price p,

    uncovered weight >= sum y - sum max(0, load_e - p cost_e) - p t.

In a set cover no element covers more than the last one's density allows. That caps each load, and is a line too.
"""

import numpy as np

from verify.budget import Budget
from verify.certificates.entries import Content, Rejected, counts, entries, natural
from verify.walk.integers import Array, Integers, SubsetSums, divided_up
from verify.walk.states import BYTES_A_STEP, States
from verify.walk.steps.covers import LAST_COST, LAST_GAIN, CoverSteps


class CoverageLines:
    def __init__(self, steps: CoverSteps, content: Content, budget: Budget) -> None:
        self.steps, self.scale, lines = steps, natural(content, "scale", 1), entries(content, "lines")
        self.run, runs = 2 * natural(content, "reach") + 1, natural(content, "runs", 1)
        elements, sets, arcs = len(steps.cost), len(steps.sets), steps.precedence.conditions
        shares = [counts(line, "shares", sets) for line in lines]
        moves = [counts(line, "moves", len(arcs)) for line in lines]
        prices = [natural(line, "price") for line in lines]
        if any(share > self.scale * weight for line in shares for share, (_, _, weight) in zip(line, steps.sets)):
            raise Rejected("a share exceeds the weight of its set")
        # `largest` bounds a load (S W and a line's moves), a density times a cost (S W H), and a price times a cost.
        # A surplus adds up n of those, as does a column of `load`, whose sets have up to n rows each. Times are below
        # T = run * runs, so lines stay above -largest (n + T). The curve lies in [0, S W], so `doubled` is at most
        # 2 T S W + S W H <= 3 T largest.
        largest = self.scale * steps.ceiling + max(map(sum, moves), default=0) + max(prices, default=0) * steps.ceiling
        self.integers = Integers(4 * largest * (elements + self.run * runs))
        self.effort = (runs * (len(lines) + 4) + 4 * len(lines) * elements) * self.integers.effort
        budget.require(self.effort * BYTES_A_STEP)

        lacks = [(group, lacking) for group, need in enumerate(steps.need) for lacking in range(1, need + 1)]
        self.lack = np.array(lacks, int).reshape(-1, 2)
        self.awaited = np.array([options[0] for _, options, _ in arcs], int)
        share = self.integers.array(shares).reshape(len(lines), sets).T
        load = self.integers.zeros(len(self.lack) + len(arcs), len(lines) * elements, budget)
        rows = load.reshape(len(load), len(lines), elements)
        for row, (group, lacking) in zip(rows, self.lack.tolist()):
            budget.spend(row.size * self.integers.effort)
            row[:, steps.sets[group][0]] = divided_up(share[group], lacking)[:, None]
        for row, (later, (earlier,), _), amounts in zip(rows[len(self.lack) :], arcs, zip(*moves)):
            row[:, earlier] += self.integers.array(amounts)
            row[:, later] -= self.integers.array(amounts)
        self.load, self.shares = SubsetSums(load, budget), SubsetSums(share, budget)
        self.effort += self.load.steps + self.shares.steps + steps.effort
        self.cost, self.price = steps.cost.astype(self.integers.dtype), self.integers.array(prices)
        # The greatest of some lines is convex, so its value in the middle of a run of times is below their mean.
        self.times = np.arange(runs).astype(self.integers.dtype) * self.run + self.run // 2
        # Counting a set as covered in part hides (c - 1) / 2 steps of its waiting, if its last element costs c.
        self.hidden = self.integers.array(
            [w * max(0, int(steps.cost[list(group)].min()) - 1) for group, _, w in steps.sets]
        )

    def least_cost(self, states: States) -> Array:
        steps, wide, left = self.steps, self.integers.dtype, ~states.done
        lacking = steps.lacking(states.done)
        uncovered = lacking > 0
        waiting = (uncovered @ steps.weight).astype(wide)[:, None]
        load = self.load(np.hstack([lacking[:, self.lack[:, 0]] == self.lack[:, 1], left[:, self.awaited]]))
        load = load.reshape(len(states), len(self.price), len(self.cost)).astype(wide)
        curve = self.scale * waiting * (self.times == 0)
        if steps.is_set_cover:
            last = states.extra.astype(wide)
            density = divided_up(self.scale * last[:, [LAST_GAIN]], last[:, [LAST_COST]])
            np.minimum(load, (density * self.cost)[:, None, :], out=load)
            curve = np.maximum(self.scale * waiting - density * self.times, 0)
        surplus = (np.maximum(load - self.price[:, None] * self.cost, 0) * left[:, None, :]).sum(axis=2)
        for height, price in zip((self.shares(uncovered) - surplus).T, self.price):
            curve = np.maximum(curve, height[:, None] - price * self.times)
        if self.run == 1 and (self.cost <= 1).all():  # nothing is done in part at a whole time
            curve = divided_up(curve, self.scale) * self.scale
        doubled = 2 * self.run * curve.sum(axis=1) + self.scale * (uncovered @ self.hidden)
        least: Array = (states.cost + divided_up(doubled, 2 * self.scale))[:, None]
        return least

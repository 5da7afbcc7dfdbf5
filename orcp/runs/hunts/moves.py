"""Random changes to a draft. Worst cases live on ties, so many moves keep equal numbers equal, or make more of them."""

from collections.abc import Callable
from random import Random

from orcp.forms import structure
from orcp.forms.case import Case
from orcp.forms.network import ranks
from orcp.problems.cover import CoverInstance
from orcp.problems.shop import ShopInstance
from orcp.runs.hunts.drafts import Draft, Items
from orcp.runs.hunts.grounds import Ground

_VECTORS = {
    "duration": "duration",
    "durations": "duration",
    "cost": "duration",
    "release": "release",
    "releases": "release",
    "weight": "weight",
}
_SETS_AN_ELEMENT = 4
_MOST_COPIES, _MOST_COPIES_APART = 40, 4


class Moves:
    """The result of a move may be infeasible, or outside the class; the caller finds out."""

    def __init__(self, ground: Ground, random: Random) -> None:
        self.ground, self.random, self.unit = ground, random, random.random
        self.is_cover, self.is_shop = isinstance(ground.model, CoverInstance), isinstance(ground.model, ShopInstance)
        copies = _MOST_COPIES_APART if ground.keeps_copies_apart else _MOST_COPIES
        self.heaviest = copies if ground.repeats_sets else ground.largest
        varies = ground.varies
        self.vectors = sorted(
            {_VECTORS[field] for field in varies & _VECTORS.keys()} | ({"weight"} if self.is_cover else set())
        )
        self.lists = ["after_all"] * ("after_all" in varies) + ["options"] * ("after_any" in varies)
        cover = Case(ground.model).cover if self.is_cover else None
        self.spare = structure.all_but(cover) if cover and cover.has_needs and "need" not in varies else None
        has_numbers = bool(self.vectors)
        odds: list[tuple[Callable[[Draft], None], int]] = [
            (self._step, 8 * has_numbers),
            (self._copy_number, 3 * has_numbers),
            (self._step_all_equal, 2 * has_numbers),
            (self._transfer, 2 * has_numbers),
            (self._rescale, has_numbers),
            (self._reorder, 1),
            (self._copy_item, 2 * (has_numbers and not self.is_cover)),
            (self._change_arc, 5 * bool(self.lists)),
            (self._change_need, 2 * ("need" in varies)),
            (self._shift_weight, 8 * self.is_cover),
            (self._add_set, 2 * self.is_cover),
            (self._change_machine, 5 * self.is_shop),
            (self._change_machine_count, "machines" in varies),
        ]
        self._moves = [move for move, count in odds for _ in range(count)]

    def below(self, count: int) -> int:
        return int(self.unit() * count)

    def changed(self, draft: Draft) -> Draft:
        draft = draft.copy()
        while True:
            self._moves[self.below(len(self._moves))](draft)
            if self.is_cover:
                self._tidy_sets(draft)
            if self.unit() < 0.65:
                return draft

    def squeezed(self, draft: Draft) -> Draft:
        """A start with few distinct numbers and few arcs, as worst cases tend to have."""
        draft, top, density = draft.copy(), self.random.choice((2, 3, 5, 10)), self.unit()
        for name in self.vectors:
            kept = density if name == "release" or self.is_shop else 1
            setattr(draft, name, [min(old, self.below(top + 1)) * (self.unit() < kept) for old in getattr(draft, name)])
        for name in self.lists:
            setattr(draft, name, [items if self.unit() < density else () for items in getattr(draft, name)])
        if self.is_cover:
            self._tidy_sets(draft)
        return draft

    def _vector(self, draft: Draft) -> tuple[list[int], int]:
        name = self.vectors[self.below(len(self.vectors))]
        return getattr(draft, name), self.heaviest if name == "weight" else self.ground.largest

    def _stepped(self, value: int, values: list[int], most: int) -> int:
        """By a step of any scale, from 1 to a little more than the largest number."""
        step = int((2 * max(values) + 2) ** self.unit())
        return min(max(0, value + step if self.unit() < 0.5 else value - step), max(most, value))

    def _step(self, draft: Draft) -> None:
        values, most = self._vector(draft)
        place = self.below(len(values))
        values[place] = self._stepped(values[place], values, most)

    def _copy_number(self, draft: Draft) -> None:
        values, _ = self._vector(draft)
        source = draft.duration if values is draft.release and self.unit() < 0.5 else values
        values[self.below(len(values))] = source[self.below(len(source))] if self.unit() < 0.8 else 0

    def _step_all_equal(self, draft: Draft) -> None:
        values, most = self._vector(draft)
        old = values[self.below(len(values))]
        new = self._stepped(old, values, most)
        values[:] = [new if value == old else value for value in values]

    def _transfer(self, draft: Draft) -> None:
        values, most = self._vector(draft)
        one, other = self.below(len(values)), self.below(len(values))
        amount = min(int((values[one] + 1) ** self.unit() + 0.5), values[one], max(0, most - values[other]))
        values[one] -= amount
        values[other] += amount

    def _rescale(self, draft: Draft) -> None:
        """Doubling changes no ratio, but makes room for finer steps. Rounding makes ties."""
        values, most = self._vector(draft)
        factor = 2 if self.unit() < 0.5 else 0.3 + self.unit()
        scaled = [values] if values is draft.weight else [draft.duration, draft.release]
        if factor * max(max(each, default=0) for each in scaled) <= most:
            for each in scaled:
                each[:] = [round(value * factor) for value in each]

    def _reorder(self, draft: Draft) -> None:
        """Algorithms break ties by the order of the list."""
        size = len(draft.ids)
        order = list(range(size))
        order.insert(self.below(size), order.pop(self.below(size)))
        place = ranks(order, size)

        def renumbered(lists: list[Items]) -> list[Items]:
            return [tuple(sorted([place[item] for item in items])) for items in lists]

        draft.ids, draft.after_all, draft.options = (
            [draft.ids[item] for item in order],
            renumbered(draft.after_all),
            renumbered(draft.options),
        )
        for name in (
            ("duration", "after_all")
            if self.is_cover
            else ("duration", "release", "weight", "after_all", "options", "need")
        ):
            values = getattr(draft, name)
            width = len(values) // size
            setattr(draft, name, [value for item in order for value in values[item * width : (item + 1) * width]])

    def _copy_item(self, draft: Draft) -> None:
        source, target = self.below(len(draft.ids)), self.below(len(draft.ids))
        for name in self.vectors:
            values = getattr(draft, name)
            width = len(values) // len(draft.ids)
            values[target * width : (target + 1) * width] = values[source * width : (source + 1) * width]

    def _toggled(self, items: Items, size: int) -> Items:
        """With one item more, one less, or one in place of another."""
        kind, changed = self.unit(), set(items)
        if items and kind < 0.6:
            changed.remove(items[self.below(len(items))])
        if not items or kind > 0.3:
            changed.add(self.below(size))
        return tuple(sorted(changed))

    def _change_arc(self, draft: Draft) -> None:
        lists, item = getattr(draft, self.lists[self.below(len(self.lists))]), self.below(len(draft.ids))
        lists[item] = tuple(other for other in self._toggled(lists[item], len(draft.ids)) if other != item)
        if not self.is_cover:
            draft.need[item] = max(1, min(draft.need[item], len(draft.options[item])))

    def _change_need(self, draft: Draft) -> None:
        place = self.below(len(draft.need))
        draft.need[place] = 1 + self.below(len(draft.options[place]))

    def _shift_weight(self, draft: Draft) -> None:
        """Some or all of a set's weight goes to a set that differs in one member, so the others' gains stay."""
        place = self.below(len(draft.options))
        amount = draft.weight[place] if self.unit() < 0.3 else round(draft.weight[place] ** self.unit())
        if members := self._toggled(draft.options[place], len(draft.ids)):
            draft.weight[place] -= amount
            self._add_weight(draft, members, draft.need[place], amount)

    def _add_set(self, draft: Draft) -> None:
        members = tuple(sorted({self.below(len(draft.ids)) for _ in range((1, 2, 2, 3)[self.below(4)])}))
        self._add_weight(draft, members, 1 + self.below(len(members)), round(max(draft.weight) ** self.unit()))

    def _add_weight(self, draft: Draft, members: Items, need: int, weight: int) -> None:
        if "need" not in self.ground.varies:
            need = 1 if self.spare is None else max(1, len(members) - self.spare)
        need = min(need, len(members))
        if members in draft.options and draft.need[place := draft.options.index(members)] == need:
            draft.weight[place] = min(draft.weight[place] + weight, max(self.heaviest, weight))
        elif len(draft.options) <= _SETS_AN_ELEMENT * len(draft.ids) or 0 in draft.weight:
            draft.options.append(members)
            draft.need.append(need)
            draft.weight.append(weight)

    def _tidy_sets(self, draft: Draft) -> None:
        while 0 in draft.weight and len(draft.weight) > 1:
            place = draft.weight.index(0)
            del draft.options[place], draft.need[place], draft.weight[place]
        draft.weight[0] = max(1, draft.weight[0])

    def _change_machine(self, draft: Draft) -> None:
        """Its equal durations take a step together; or it trades places with another machine, or becomes like it."""
        one, other = (slice(self.below(draft.machines), None, draft.machines) for _ in range(2))
        column, kind = draft.duration[one], self.unit()
        if kind < 0.6:
            old = column[self.below(len(column))]
            new = self._stepped(old, draft.duration, self.ground.largest)
            draft.duration[one] = [new if value == old else value for value in column]
        elif kind < 0.8:
            column[self.below(len(column))] = column[self.below(len(column))]
            draft.duration[one] = column
        else:
            draft.duration[one] = draft.duration[other]
            if kind < 0.9:
                draft.duration[other] = column

    def _change_machine_count(self, draft: Draft) -> None:
        """A new machine copies another, and so changes nothing yet."""
        columns = list(range(draft.machines))
        if draft.machines > 1 and (draft.machines >= len(draft.ids) or self.unit() < 0.4):
            del columns[self.below(draft.machines)]
        else:
            columns.insert(self.below(draft.machines + 1), self.below(draft.machines))
        for name in ("duration", "release") if "releases" in self.ground.varies else ("duration",):
            setattr(draft, name, [row[column] for row in draft.rows(getattr(draft, name)) for column in columns])
        draft.machines = len(columns)

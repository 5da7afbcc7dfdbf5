"""Random changes to a candidate. Worst cases live on ties, so many moves keep ties, or make more of them."""

from collections.abc import Callable
from random import Random

from orcp.forms import structure
from orcp.forms.case import Case
from orcp.forms.network import ranks
from orcp.problems.cover import CoverInstance
from orcp.problems.shop import ShopInstance
from orcp.runs.hunts.candidates import Candidate, Items
from orcp.runs.hunts.instance_classes import InstanceClass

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


class CandidateMoves:
    """The result of a move may be infeasible, or outside the class; the caller finds out."""

    def __init__(self, instance_class: InstanceClass, random: Random) -> None:
        self.instance_class, self.random, self.unit = instance_class, random, random.random
        self.is_cover = isinstance(instance_class.model, CoverInstance)
        self.is_shop = isinstance(instance_class.model, ShopInstance)
        copies = _MOST_COPIES_APART if instance_class.keeps_copies_apart else _MOST_COPIES
        self.heaviest = copies if instance_class.repeats_sets else instance_class.largest
        varies = instance_class.varies
        self.vectors = sorted(
            {_VECTORS[field] for field in varies & _VECTORS.keys()} | ({"weight"} if self.is_cover else set())
        )
        self.lists = ["after_all"] * ("after_all" in varies) + ["options"] * ("after_any" in varies)
        cover = Case(instance_class.model).cover if self.is_cover else None
        self.spare = structure.all_but(cover) if cover and cover.has_needs and "need" not in varies else None
        has_numbers = bool(self.vectors)
        odds: list[tuple[Callable[[Candidate], None], int]] = [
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

    def changed(self, candidate: Candidate) -> Candidate:
        candidate = candidate.copy()
        while True:
            self._moves[self.below(len(self._moves))](candidate)
            if self.is_cover:
                self._tidy_sets(candidate)
            if self.unit() < 0.65:
                return candidate

    def squeezed(self, candidate: Candidate) -> Candidate:
        """A start with few distinct numbers and few arcs, as worst cases tend to have."""
        candidate, top, density = candidate.copy(), self.random.choice((2, 3, 5, 10)), self.unit()
        for name in self.vectors:
            kept = density if name == "release" or self.is_shop else 1
            setattr(
                candidate,
                name,
                [min(old, self.below(top + 1)) * (self.unit() < kept) for old in getattr(candidate, name)],
            )
        for name in self.lists:
            setattr(candidate, name, [items if self.unit() < density else () for items in getattr(candidate, name)])
        if self.is_cover:
            self._tidy_sets(candidate)
        return candidate

    def _vector(self, candidate: Candidate) -> tuple[list[int], int]:
        name = self.vectors[self.below(len(self.vectors))]
        return getattr(candidate, name), self.heaviest if name == "weight" else self.instance_class.largest

    def _stepped(self, value: int, values: list[int], most: int) -> int:
        """By a step of any scale, from 1 to a little more than the largest number."""
        step = int((2 * max(values) + 2) ** self.unit())
        return min(max(0, value + step if self.unit() < 0.5 else value - step), max(most, value))

    def _step(self, candidate: Candidate) -> None:
        values, most = self._vector(candidate)
        place = self.below(len(values))
        values[place] = self._stepped(values[place], values, most)

    def _copy_number(self, candidate: Candidate) -> None:
        values, _ = self._vector(candidate)
        source = candidate.duration if values is candidate.release and self.unit() < 0.5 else values
        values[self.below(len(values))] = source[self.below(len(source))] if self.unit() < 0.8 else 0

    def _step_all_equal(self, candidate: Candidate) -> None:
        values, most = self._vector(candidate)
        old = values[self.below(len(values))]
        new = self._stepped(old, values, most)
        values[:] = [new if value == old else value for value in values]

    def _transfer(self, candidate: Candidate) -> None:
        values, most = self._vector(candidate)
        one, other = self.below(len(values)), self.below(len(values))
        amount = min(int((values[one] + 1) ** self.unit() + 0.5), values[one], max(0, most - values[other]))
        values[one] -= amount
        values[other] += amount

    def _rescale(self, candidate: Candidate) -> None:
        """Doubling changes no ratio, but makes room for finer steps. Rounding makes ties."""
        values, most = self._vector(candidate)
        factor = 2 if self.unit() < 0.5 else 0.3 + self.unit()
        scaled = [values] if values is candidate.weight else [candidate.duration, candidate.release]
        if factor * max(max(each, default=0) for each in scaled) <= most:
            for each in scaled:
                each[:] = [round(value * factor) for value in each]

    def _reorder(self, candidate: Candidate) -> None:
        """Algorithms break ties by the order of the list."""
        size = len(candidate.ids)
        order = list(range(size))
        order.insert(self.below(size), order.pop(self.below(size)))
        place = ranks(order, size)

        def renumbered(lists: list[Items]) -> list[Items]:
            return [tuple(sorted([place[item] for item in items])) for items in lists]

        candidate.ids = [candidate.ids[item] for item in order]
        candidate.after_all = renumbered(candidate.after_all)
        candidate.options = renumbered(candidate.options)
        for name in (
            ("duration", "after_all")
            if self.is_cover
            else ("duration", "release", "weight", "after_all", "options", "need")
        ):
            values = getattr(candidate, name)
            width = len(values) // size
            setattr(candidate, name, [value for item in order for value in values[item * width : (item + 1) * width]])

    def _copy_item(self, candidate: Candidate) -> None:
        source, target = self.below(len(candidate.ids)), self.below(len(candidate.ids))
        for name in self.vectors:
            values = getattr(candidate, name)
            width = len(values) // len(candidate.ids)
            values[target * width : (target + 1) * width] = values[source * width : (source + 1) * width]

    def _toggled(self, items: Items, size: int) -> Items:
        """With one item more, one less, or one in place of another."""
        kind, changed = self.unit(), set(items)
        if items and kind < 0.6:
            changed.remove(items[self.below(len(items))])
        if not items or kind > 0.3:
            changed.add(self.below(size))
        return tuple(sorted(changed))

    def _change_arc(self, candidate: Candidate) -> None:
        lists, item = getattr(candidate, self.lists[self.below(len(self.lists))]), self.below(len(candidate.ids))
        lists[item] = tuple(other for other in self._toggled(lists[item], len(candidate.ids)) if other != item)
        if not self.is_cover:
            candidate.need[item] = max(1, min(candidate.need[item], len(candidate.options[item])))

    def _change_need(self, candidate: Candidate) -> None:
        place = self.below(len(candidate.need))
        candidate.need[place] = 1 + self.below(len(candidate.options[place]))

    def _shift_weight(self, candidate: Candidate) -> None:
        """Some or all of a set's weight goes to a set that differs in one member, so the others' gains stay."""
        place = self.below(len(candidate.options))
        amount = candidate.weight[place] if self.unit() < 0.3 else round(candidate.weight[place] ** self.unit())
        if members := self._toggled(candidate.options[place], len(candidate.ids)):
            candidate.weight[place] -= amount
            self._add_weight(candidate, members, candidate.need[place], amount)

    def _add_set(self, candidate: Candidate) -> None:
        members = tuple(sorted({self.below(len(candidate.ids)) for _ in range((1, 2, 2, 3)[self.below(4)])}))
        self._add_weight(candidate, members, 1 + self.below(len(members)), round(max(candidate.weight) ** self.unit()))

    def _add_weight(self, candidate: Candidate, members: Items, need: int, weight: int) -> None:
        if "need" not in self.instance_class.varies:
            need = 1 if self.spare is None else max(1, len(members) - self.spare)
        need = min(need, len(members))
        if members in candidate.options and candidate.need[place := candidate.options.index(members)] == need:
            candidate.weight[place] = min(candidate.weight[place] + weight, max(self.heaviest, weight))
        elif len(candidate.options) <= _SETS_AN_ELEMENT * len(candidate.ids) or 0 in candidate.weight:
            candidate.options.append(members)
            candidate.need.append(need)
            candidate.weight.append(weight)

    def _tidy_sets(self, candidate: Candidate) -> None:
        while 0 in candidate.weight and len(candidate.weight) > 1:
            place = candidate.weight.index(0)
            del candidate.options[place], candidate.need[place], candidate.weight[place]
        candidate.weight[0] = max(1, candidate.weight[0])

    def _change_machine(self, candidate: Candidate) -> None:
        """Its equal durations take a step together; or it trades places with another machine, or becomes like it."""
        one, other = (slice(self.below(candidate.machines), None, candidate.machines) for _ in range(2))
        column, kind = candidate.duration[one], self.unit()
        if kind < 0.6:
            old = column[self.below(len(column))]
            new = self._stepped(old, candidate.duration, self.instance_class.largest)
            candidate.duration[one] = [new if value == old else value for value in column]
        elif kind < 0.8:
            column[self.below(len(column))] = column[self.below(len(column))]
            candidate.duration[one] = column
        else:
            candidate.duration[one] = candidate.duration[other]
            if kind < 0.9:
                candidate.duration[other] = column

    def _change_machine_count(self, candidate: Candidate) -> None:
        """A new machine copies another, and so changes nothing yet."""
        columns = list(range(candidate.machines))
        if candidate.machines > 1 and (candidate.machines >= len(candidate.ids) or self.unit() < 0.4):
            del columns[self.below(candidate.machines)]
        else:
            columns.insert(self.below(candidate.machines + 1), self.below(candidate.machines))
        for name in ("duration", "release") if "releases" in self.instance_class.varies else ("duration",):
            setattr(
                candidate, name, [row[column] for row in candidate.rows(getattr(candidate, name)) for column in columns]
            )
        candidate.machines = len(columns)

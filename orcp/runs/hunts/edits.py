"""Changes to an instance in its JSON form: random ones to climb with, and simplifying ones to shrink with."""

from collections.abc import Collection, Iterator
from copy import deepcopy
from itertools import count
from random import Random
from typing import Any

from orcp.formats.native import as_json
from orcp.problems.instances import Instance

Draft = dict[str, Any]
_LISTS = ("after_all", "after_any", "elements")
_DEFAULTS = {"weight": 1, "cost": 1, "need": 1, "release": 0, "duration": 0}
_SETS_AN_ELEMENT = 4


def draft_of(instance: Instance, varies: Collection[str]) -> Draft:
    """With every field that may vary written out."""
    draft = as_json(instance)
    draft.pop("name", None)
    for job in draft.get("jobs", ()):
        if "release" in varies and "releases" in job:
            job["release"] = job.pop("releases")[0]
        elif "releases" in varies:
            job.setdefault("releases", [0] * draft["machines"])
    for part, own in (
        ("jobs", "weight release after_all after_any"),
        ("elements", "cost after_all"),
        ("sets", "weight need"),
    ):
        for item in draft.get(part, ()):
            for field in own.split():
                if field in varies:
                    item.setdefault(field, _DEFAULTS.get(field, []))
    return draft


def _items(draft: Draft) -> list[Draft]:
    items: list[Draft] = draft["jobs"] if "jobs" in draft else draft["elements"]
    return items


def _numbers(draft: Draft, varies: Collection[str]) -> list[tuple[Any, Any, str]]:
    """Each number that may vary: what holds it, under which key, and of which field it is."""
    places: list[tuple[Any, Any, str]] = []
    for item in (*_items(draft), *draft.get("sets", ())):
        for field, value in item.items():
            if field in varies and field not in _LISTS:
                keys = range(len(value)) if isinstance(value, list) else None
                places += [(value, key, field) for key in keys] if keys else [(item, field, field)]
    return places


def _lists(draft: Draft, varies: Collection[str]) -> list[tuple[Draft, str]]:
    owners = (*_items(draft), *draft.get("sets", ()))
    return [(item, field) for item in owners for field in _LISTS if field in item and field in varies]


def _toggle(item: Draft, field: str, name: str, varies: Collection[str]) -> None:
    """A set whose need is not free keeps its distance to the set's size, as all-but-K covers ask."""
    change = -1 if name in item[field] else 1
    item[field] = [other for other in item[field] if other != name] + [name] * (change > 0)
    if field == "elements" and item.get("need", 1) > 1:
        item["need"] = min(item["need"], len(item[field])) if "need" in varies else item["need"] + change


def squeezed(draft: Draft, varies: Collection[str], random: Random) -> Draft:
    """Worst cases tend to have few distinct numbers and few arcs."""
    draft = deepcopy(draft)
    top, density = random.choice((2, 3, 5, 10)), random.random()
    for holder, key, field in _numbers(draft, varies):
        if field != "need":
            holder[key] = min(holder[key], random.randint(0, top)) * (
                field not in ("release", "releases") or random.random() < density
            )
    for item, field in _lists(draft, varies):
        if field != "elements" and random.random() > density:
            item[field] = []
    if "sets" in draft:
        draft["sets"] = [group for group in draft["sets"] if random.random() < max(0.2, density)]
    return draft


def mutated(draft: Draft, varies: Collection[str], largest: int, random: Random) -> Draft:
    """The result may be invalid, or outside the class; the caller finds out."""
    draft = deepcopy(draft)
    for _ in range(random.choice((1, 1, 1, 2, 2, 3))):
        items, numbers, lists = _items(draft), _numbers(draft, varies), _lists(draft, varies)
        kind = random.choices(
            ("number", "list", "order", "sets"), (4 * bool(numbers), 3 * bool(lists), 1, 2 * ("sets" in draft))
        )[0]
        if kind == "number":
            holder, key, field = random.choice(numbers)
            peers = [other[at] for other, at, name in numbers if (name == "weight") == (field == "weight")]
            old, one, two = holder[key], random.choice(peers), random.choice(peers)
            choices = (
                0,
                1,
                old + 1,
                old - 1,
                2 * old,
                old // 2,
                one,
                one + 1,
                one + two,
                one - two,
                old + one,
                random.randint(0, 20),
            )
            holder[key] = min(abs(random.choice(choices)), largest)
        elif kind == "list":
            item, field = random.choice(lists)
            names = [random.choice(items)["id"], *random.sample(item[field], min(1, len(item[field])))]
            for name in random.choice((names, names[:1], names[1:])):
                _toggle(item, field, name, varies)
        elif kind == "order":
            items.insert(random.randrange(len(items)), items.pop(random.randrange(len(items))))
        else:
            _change_sets(draft["sets"], [item["id"] for item in items], varies, random)
    return draft


def _change_sets(sets: list[Draft], elements: list[str], varies: Collection[str], random: Random) -> None:
    if sets and (random.random() < 0.5 or len(sets) >= _SETS_AN_ELEMENT * len(elements)):
        sets.pop(random.randrange(len(sets)))
        return
    taken = {group["id"] for group in sets}
    members = random.sample(elements, min(len(elements), random.randint(1, 3)))
    fresh = {"elements": members} | {field: 1 for field in ("weight", "need") if field in varies}
    model = deepcopy(random.choice(sets)) if sets and random.random() < 0.5 else fresh
    sets.append(model | {"id": next(f"s{number}" for number in count() if f"s{number}" not in taken)})


def simpler(draft: Draft, varies: Collection[str]) -> Iterator[Draft]:
    """Every draft with one thing less, the largest steps first."""
    for item in _items(draft):
        yield _without(draft, item["id"], varies)
    for place in range(len(draft.get("sets", ()))):
        yield draft | {"sets": draft["sets"][:place] + draft["sets"][place + 1 :]}
    for place, (item, field) in enumerate(_lists(draft, varies)):
        for name in item[field]:
            trial = deepcopy(draft)
            _toggle(*_lists(trial, varies)[place], name, varies)
            yield trial
    numbers = _numbers(draft, varies)
    for is_weight in (False, True):
        scaled = [
            place for place, (_, _, field) in enumerate(numbers) if field != "need" and (field == "weight") == is_weight
        ]
        values = [numbers[place][0][numbers[place][1]] for place in scaled]
        for divisor in sorted({*values, 2} - {0, 1}, reverse=True)[: len(values)]:
            if max(values) > 1:
                yield _with(draft, varies, {place: round(value / divisor) for place, value in zip(scaled, values)})
    for place, (holder, key, _) in enumerate(numbers):
        for value in sorted({0, 1, holder[key] // 2, holder[key] - 1}):
            if 0 <= value < holder[key]:
                yield _with(draft, varies, {place: value})


def _with(draft: Draft, varies: Collection[str], values: dict[int, int]) -> Draft:
    draft = deepcopy(draft)
    for place, (holder, key, _) in enumerate(_numbers(draft, varies)):
        holder[key] = values.get(place, holder[key])
    return draft


def _without(draft: Draft, name: str, varies: Collection[str]) -> Draft:
    draft = deepcopy(draft)
    _items(draft)[:] = [item for item in _items(draft) if item["id"] != name]
    for item, field in _lists(draft, _LISTS):
        if name in item[field]:
            _toggle(item, field, name, varies)
    if "sets" in draft:
        draft["sets"] = [group for group in draft["sets"] if group["elements"]]
    return draft

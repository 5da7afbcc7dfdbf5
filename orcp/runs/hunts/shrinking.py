"""Shrinking a finding: its instance in JSON form, with one thing less at a time."""

import marshal
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from orcp.formats.native import as_json, from_json
from orcp.forms.case import Case
from orcp.problems.clock import Clock, GaveUp
from orcp.problems.errors import InputError
from orcp.problems.instances import Instance
from orcp.runs.hunts.candidates import candidate_of, case_of, instance_of
from orcp.runs.hunts.findings import Finding, Subject
from orcp.runs.hunts.instance_classes import InstanceClass
from orcp.runs.hunts.measuring import Measure

_Json = dict[str, Any]
_LISTS = ("after_all", "after_any", "elements")
_DEFAULTS = {"weight": 1, "cost": 1, "need": 1, "release": 0, "duration": 0}


def ever_simpler(worst: Finding, instance_class: InstanceClass, subject: Subject, clock: Clock) -> Iterator[Finding]:
    """Each is as bad as the one before; or, once the guarantee is broken, still breaks it."""
    measure, repeats_sets = Measure(subject), instance_class.repeats_sets
    weighted = instance_class.with_free_weights() if repeats_sets else instance_class

    def finding_for(trial: _Json) -> Finding | None:
        clock.check()
        with suppress(InputError, GaveUp):
            instance = from_json(trial)
            case = case_of(candidate_of(instance, instance_class), instance_class) if repeats_sets else Case(instance)
            least = 0 if worst.violated else float(worst.score) * (1 - 1e-9)
            if not case.blocked() and instance_class.contains(case) and (measured := measure.of(case, least, clock)):
                found = measure.finding(case, measured)
                return found if (found.violated if worst.violated else found.rank >= worst.rank) else None
        return None

    tried = 0  # the trials that have just failed would most likely fail again, so they wait for the next round
    while worst.score > 1:
        merged = instance_of(candidate_of(worst.instance, instance_class), weighted) if repeats_sets else worst.instance
        trials = enumerate(_simpler(_json_of(merged, weighted.varies), weighted.varies))
        found = ((place, finding_for(trial)) for place, trial in islice(trials, tried, None))
        place, simpler = next(((place, finding) for place, finding in found if finding), (0, None))
        if simpler is None and not tried:
            return
        tried, worst = place, simpler or worst
        yield worst


def _copy(data: _Json) -> _Json:
    """Several times faster than `deepcopy`."""
    twin: _Json = marshal.loads(marshal.dumps(data))
    return twin


def _json_of(instance: Instance, varies: Collection[str]) -> _Json:
    """With every field that may vary written out."""
    data = as_json(instance)
    data.pop("name", None)
    for job in data.get("jobs", ()):
        if "release" in varies and "releases" in job:
            job["release"] = job.pop("releases")[0]
        elif "releases" in varies:
            job.setdefault("releases", [0] * data["machines"])
    for part, own in (
        ("jobs", "weight release after_all after_any"),
        ("elements", "cost after_all"),
        ("sets", "weight need"),
    ):
        for item in data.get(part, ()):
            for field in own.split():
                if field in varies:
                    item.setdefault(field, _DEFAULTS.get(field, []))
    return data


def _items(data: _Json) -> list[_Json]:
    items: list[_Json] = data["jobs"] if "jobs" in data else data["elements"]
    return items


def _numbers(data: _Json, varies: Collection[str]) -> list[tuple[Any, Any, str]]:
    """Each number that may vary: what holds it, under which key, and of which field it is."""
    places: list[tuple[Any, Any, str]] = []
    for item in (*_items(data), *data.get("sets", ())):
        for field, value in item.items():
            if (
                field in varies
                and field not in _LISTS
                and all(type(each) is int for each in (value if isinstance(value, list) else [value]))
            ):
                keys = range(len(value)) if isinstance(value, list) else None
                places += [(value, key, field) for key in keys] if keys else [(item, field, field)]
    return places


def _lists(data: _Json, varies: Collection[str]) -> list[tuple[_Json, str]]:
    owners = (*_items(data), *data.get("sets", ()))
    return [(item, field) for item in owners for field in _LISTS if field in item and field in varies]


def _toggle(item: _Json, field: str, name: str, varies: Collection[str]) -> None:
    """A set whose need is not free keeps its distance to the set's size, as all-but-K covers ask."""
    change = -1 if name in item[field] else 1
    item[field] = [other for other in item[field] if other != name] + [name] * (change > 0)
    if field == "elements" and item.get("need", 1) > 1:
        item["need"] = min(item["need"], len(item[field])) if "need" in varies else item["need"] + change


def _simpler(data: _Json, varies: Collection[str]) -> Iterator[_Json]:
    """Every instance with one thing less, the largest steps first."""
    for item in _items(data):
        yield _without(data, item["id"], varies)
    for place in range(len(data.get("sets", ()))):
        yield data | {"sets": data["sets"][:place] + data["sets"][place + 1 :]}
    for machine in range(data["machines"] if "machines" in varies else 0):
        trial = _copy(data) | {"machines": data["machines"] - 1}
        for times in (job[field] for job in trial["jobs"] for field in ("durations", "releases") if field in job):
            del times[machine]
        yield trial
    for place, (item, field) in enumerate(_lists(data, varies)):
        for name in item[field]:
            trial = _copy(data)
            _toggle(*_lists(trial, varies)[place], name, varies)
            yield trial
    numbers = _numbers(data, varies)
    for is_weight in (False, True):
        scaled = [
            place for place, (_, _, field) in enumerate(numbers) if field != "need" and (field == "weight") == is_weight
        ]
        values = [numbers[place][0][numbers[place][1]] for place in scaled]
        for divisor in sorted({*values, 2} - {0, 1}, reverse=True)[: len(values)]:
            if max(values) > 1:
                yield _with(data, varies, {place: round(value / divisor) for place, value in zip(scaled, values)})
    for place, (holder, key, _) in enumerate(numbers):
        for value in sorted({0, 1, holder[key] // 2, holder[key] - 1}):
            if 0 <= value < holder[key]:
                yield _with(data, varies, {place: value})


def _with(data: _Json, varies: Collection[str], values: dict[int, int]) -> _Json:
    data = _copy(data)
    for place, (holder, key, _) in enumerate(_numbers(data, varies)):
        holder[key] = values.get(place, holder[key])
    return data


def _without(data: _Json, name: str, varies: Collection[str]) -> _Json:
    data = _copy(data)
    _items(data)[:] = [item for item in _items(data) if item["id"] != name]
    for item, field in _lists(data, _LISTS):
        if name in item[field]:
            _toggle(item, field, name, varies)
    if "sets" in data:
        data["sets"] = [group for group in data["sets"] if group["elements"]]
    return data

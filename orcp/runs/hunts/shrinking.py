"""Shrinking a finding: its instance in JSON form, with one thing less at a time."""

import marshal
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from orcp.formats.native import as_json, from_json
from orcp.forms.case import Case
from orcp.problems.clock import Clock, GaveUp
from orcp.problems.errors import InputError
from orcp.problems.instances import Instance
from orcp.runs.hunts.drafts import case_of, draft_of, instance_of
from orcp.runs.hunts.findings import Finding, Subject
from orcp.runs.hunts.grounds import Ground
from orcp.runs.hunts.measuring import Measure

_Json = dict[str, Any]
_LISTS = ("after_all", "after_any", "elements")
_DEFAULTS = {"weight": 1, "cost": 1, "need": 1, "release": 0, "duration": 0}


def ever_simpler(worst: Finding, ground: Ground, subject: Subject, clock: Clock) -> Iterator[Finding]:
    """Each is as bad as the one before; or, once the guarantee is broken, still breaks it."""
    measure = Measure(subject)

    weighted = replace(ground, varies=ground.varies | {"weight"}) if ground.repeats_sets else ground

    def finding_for(trial: _Json) -> Finding | None:
        clock.check()
        with suppress(InputError, GaveUp):
            instance = from_json(trial)
            case = case_of(draft_of(instance, ground), ground) if ground.repeats_sets else Case(instance)
            least = 0 if worst.violated else float(worst.score) * (1 - 1e-9)
            if not case.blocked() and ground.contains(case) and (measured := measure.of(case, least, clock)):
                found = measure.finding(case, measured)
                return found if (found.violated if worst.violated else found.rank >= worst.rank) else None
        return None

    tried = 0  # the trials that have just failed would most likely fail again, so they wait for the next round
    while worst.score > 1:
        merged = instance_of(draft_of(worst.instance, ground), weighted) if ground.repeats_sets else worst.instance
        trials = enumerate(_simpler(_json_of(merged, weighted.varies), weighted.varies))
        found = ((place, finding_for(trial)) for place, trial in islice(trials, tried, None))
        place, simpler = next(((place, finding) for place, finding in found if finding), (0, None))
        if simpler is None and not tried:
            return
        tried, worst = place, simpler or worst
        yield worst


def _copy(draft: _Json) -> _Json:
    """Several times faster than `deepcopy`."""
    twin: _Json = marshal.loads(marshal.dumps(draft))
    return twin


def _json_of(instance: Instance, varies: Collection[str]) -> _Json:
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


def _items(draft: _Json) -> list[_Json]:
    items: list[_Json] = draft["jobs"] if "jobs" in draft else draft["elements"]
    return items


def _numbers(draft: _Json, varies: Collection[str]) -> list[tuple[Any, Any, str]]:
    """Each number that may vary: what holds it, under which key, and of which field it is."""
    places: list[tuple[Any, Any, str]] = []
    for item in (*_items(draft), *draft.get("sets", ())):
        for field, value in item.items():
            if (
                field in varies
                and field not in _LISTS
                and all(type(each) is int for each in (value if isinstance(value, list) else [value]))
            ):
                keys = range(len(value)) if isinstance(value, list) else None
                places += [(value, key, field) for key in keys] if keys else [(item, field, field)]
    return places


def _lists(draft: _Json, varies: Collection[str]) -> list[tuple[_Json, str]]:
    owners = (*_items(draft), *draft.get("sets", ()))
    return [(item, field) for item in owners for field in _LISTS if field in item and field in varies]


def _toggle(item: _Json, field: str, name: str, varies: Collection[str]) -> None:
    """A set whose need is not free keeps its distance to the set's size, as all-but-K covers ask."""
    change = -1 if name in item[field] else 1
    item[field] = [other for other in item[field] if other != name] + [name] * (change > 0)
    if field == "elements" and item.get("need", 1) > 1:
        item["need"] = min(item["need"], len(item[field])) if "need" in varies else item["need"] + change


def _simpler(draft: _Json, varies: Collection[str]) -> Iterator[_Json]:
    """Every draft with one thing less, the largest steps first."""
    for item in _items(draft):
        yield _without(draft, item["id"], varies)
    for place in range(len(draft.get("sets", ()))):
        yield draft | {"sets": draft["sets"][:place] + draft["sets"][place + 1 :]}
    for machine in range(draft["machines"] if "machines" in varies else 0):
        trial = _copy(draft) | {"machines": draft["machines"] - 1}
        for times in (job[field] for job in trial["jobs"] for field in ("durations", "releases") if field in job):
            del times[machine]
        yield trial
    for place, (item, field) in enumerate(_lists(draft, varies)):
        for name in item[field]:
            trial = _copy(draft)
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


def _with(draft: _Json, varies: Collection[str], values: dict[int, int]) -> _Json:
    draft = _copy(draft)
    for place, (holder, key, _) in enumerate(_numbers(draft, varies)):
        holder[key] = values.get(place, holder[key])
    return draft


def _without(draft: _Json, name: str, varies: Collection[str]) -> _Json:
    draft = _copy(draft)
    _items(draft)[:] = [item for item in _items(draft) if item["id"] != name]
    for item, field in _lists(draft, _LISTS):
        if name in item[field]:
            _toggle(item, field, name, varies)
    if "sets" in draft:
        draft["sets"] = [group for group in draft["sets"] if group["elements"]]
    return draft

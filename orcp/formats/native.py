"""orcp's own instance format, JSON with "format": 1."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from orcp.formats.json_text import parse_json
from orcp.problems import fields, limits
from orcp.problems.cover import CoverInstance, CoverSet, Element
from orcp.problems.errors import InputError, quoted, unknown
from orcp.problems.formulas import Formula, formula_json
from orcp.problems.instances import Instance
from orcp.problems.numbers import to_json
from orcp.problems.results import FORMAT
from orcp.problems.scheduling import Job, SchedulingInstance
from orcp.problems.shop import ShopInstance, ShopJob


@dataclass(frozen=True)
class _Shape:
    """How one kind of JSON object becomes one of our classes."""

    build: Callable[..., Any]
    required: tuple[str, ...]
    optional: tuple[str, ...]

    def check_keys(self, data: object) -> None:
        if not isinstance(data, dict):
            raise InputError(f"expected an object, not {quoted(data)}")
        for key, value in data.items():
            if key not in self.required and key not in self.optional:
                raise unknown("field", key, self.required + self.optional)
            if value is None:
                raise InputError(f"{key} must not be null")
        for key in self.required:
            if key not in data:
                raise InputError(f"the field {key!r} is missing")


_TOP = ("format", "problem", "name", "comment")
_PROBLEMS = {
    "scheduling": (
        _Shape(SchedulingInstance, ("jobs",), (*_TOP, "objective", "machines", "preemption")),
        {"jobs": _Shape(Job, ("id", "duration"), ("weight", "release", "after_all", "after_any", "need", "after"))},
    ),
    "cover": (
        _Shape(CoverInstance, ("elements", "sets"), _TOP),
        {
            "elements": _Shape(Element, ("id",), ("cost", "after_all")),
            "sets": _Shape(CoverSet, ("id", "elements"), ("need", "weight")),
        },
    ),
    "concurrent_open_shop": (
        _Shape(ShopInstance, ("jobs",), (*_TOP, "machines", "preemption")),
        {"jobs": _Shape(ShopJob, ("id", "durations"), ("weight", "releases", "release"))},
    ),
}
_LISTS = {key for _, lists in _PROBLEMS.values() for key in lists}
_DEFAULTS = {
    "weight": 1,
    "cost": 1,
    "need": 1,
    "release": 0,
    "after_all": (),
    "after_any": (),
    "name": "",
    "comment": "",
}


def read_json(text: str) -> Instance:
    if text.count("{") > limits.ITEMS:
        _count_items(text)
    return from_json(parse_json(text))


def _count_items(text: str) -> None:
    """A pass that keeps no object, so that too many are refused without the memory to hold them."""

    def forget(pairs: list[tuple[str, Any]]) -> None:
        for key, value in pairs:
            if type(value) is list and key in _LISTS:
                limits.check_count(len(value), key)

    try:
        json.loads(text, object_pairs_hook=forget)
    except InputError:
        raise
    except (ValueError, RecursionError):
        pass  # `parse_json` says what is wrong


def from_json(data: object) -> Instance:
    if not isinstance(data, dict):
        raise InputError("an instance is a JSON object")
    if data.get("format", FORMAT) != FORMAT or data.get("format") is True:
        raise InputError(f"format {quoted(data['format'])} is unknown; this release reads format {FORMAT}")
    if "problem" not in data:
        hint = "; this looks like a result" if "status" in data else f"; it is one of {', '.join(_PROBLEMS)}"
        raise InputError(f"the field 'problem' is missing{hint}")
    shape, lists = _PROBLEMS[fields.choice(data["problem"], tuple(_PROBLEMS), "problem")]
    shape.check_keys(data)
    arguments = {key: value for key, value in data.items() if key not in ("format", "problem")}
    entries = {key: fields.limited(data[key], key) for key in lists}
    if shape.build is ShopInstance:
        rows = (job.get("durations") for job in entries["jobs"] if isinstance(job, dict))
        limits.check_count(sum(len(row) for row in rows if isinstance(row, list)), "operations", limits.OPERATIONS)
    arguments |= {key: _items(key, entries[key], item) for key, item in lists.items()}
    instance: Instance = shape.build(**arguments)
    return instance


def _items(key: str, entries: tuple[Any, ...], shape: _Shape) -> list[Any]:
    items = []
    for number, entry in enumerate(entries):
        try:
            shape.check_keys(entry)
            items.append(shape.build(**entry))
        except InputError as error:
            named = f" (id {quoted(entry['id'])})" if isinstance(entry, dict) and "id" in entry else ""
            raise InputError(f"{key}[{number}]{named}: {error}") from None
    return items


def problem_name(instance: Instance) -> str:
    return next(name for name, (shape, _) in _PROBLEMS.items() if shape.build is type(instance))


def as_json(instance: Instance) -> dict[str, Any]:
    """The JSON object of an instance, without the fields that have their default."""
    return {"format": FORMAT, "problem": problem_name(instance), **_encoded(instance)}


def _encoded(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_encoded(entry) for entry in value]
    if isinstance(value, int | Fraction):
        return to_json(value)
    if isinstance(value, str | Formula):
        return formula_json(value)
    return {
        key: _encoded(field)
        for key, field in vars(value).items()
        if field != _DEFAULTS.get(key) and (key != "releases" or any(field))
    }


def write_json(instance: Instance) -> str:
    """One job, element or set a line, so that files can be read and compared."""

    def line(value: object) -> str:
        return json.dumps(value, ensure_ascii=False)

    data: Mapping[str, Any] = as_json(instance)
    parts = [line({key: value for key, value in data.items() if not isinstance(value, list)})[1:-1]]
    for key, items in data.items():
        if isinstance(items, list):
            parts.append(f'"{key}": [' + ",".join(f"\n  {line(item)}" for item in items) + "]")
    return "{" + ",\n ".join(parts) + "}\n"

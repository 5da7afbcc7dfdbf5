"""Validation that the three instance classes share."""

import numbers
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sized
from itertools import islice
from typing import Any, TypeVar

from orcp.problems import limits
from orcp.problems.errors import InputError, quoted, unknown
from orcp.problems.numbers import whole

Id = str | int
PREEMPTIONS = ("none", "any", "integer")
_Item = TypeVar("_Item")


def store(frozen: object, **fields: object) -> None:
    """Set the fields of a frozen dataclass, from its constructor."""
    frozen.__dict__.update(fields)


def identifier(value: object, what: str = "id") -> str:
    if isinstance(value, str):
        if not value:
            raise InputError(f"{what} must not be empty")
        return value if value.isascii() else text(value, what)
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return str(value)
    raise InputError(f"{what} must be a string or an integer, not {quoted(value)}")


def text(value: object, what: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"{what} must be a string, not {quoted(value)}")
    try:
        value.encode()
    except UnicodeEncodeError:
        raise InputError(f"{what} is not valid Unicode: {quoted(value)}") from None
    return value


def listed(values: object, what: str) -> tuple[Any, ...]:
    if type(values) is tuple or type(values) is list:
        return tuple(values)
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{what} must be a list, not {quoted(values)}")
    # A set of strings iterates differently in each process, and answers must repeat.
    return tuple(sorted(values, key=str) if isinstance(values, set | frozenset) else values)


def identifiers(values: object, what: str) -> tuple[str, ...]:
    ids = listed(values, what)
    if not all(type(value) is str and value and value.isascii() for value in ids):
        ids = tuple([identifier(value, f"an entry of {what}") for value in ids])
    if len(set(ids)) < len(ids):
        distinct(ids, f"{what} repeats")
    return ids


def distinct(ids: Collection[str], complaint: str) -> set[str]:
    found = set(ids)
    if len(found) != len(ids):
        raise InputError(f"{complaint} {quoted(Counter(ids).most_common(1)[0][0])}")
    return found


def need_of(value: object, available: int, what: str) -> int:
    need = whole(value, "need", 1)
    if need > max(available, 1):
        raise InputError(f"need is {need}, but {what} lists only {available}")
    return need


def limited(values: object, what: str) -> tuple[Any, ...]:
    """`listed`, within the limit on items. An iterator has no length, so it is read until it passes the limit."""
    if isinstance(values, Sized):
        limits.check_count(len(values), what)
    elif isinstance(values, Iterable):
        values = tuple(islice(values, limits.ITEMS + 1))
        if len(values) > limits.ITEMS:
            raise InputError(f"there are more {what} than the limit of {limits.ITEMS:,}")
    return listed(values, what)


def items(values: object, kind: type[_Item], what: str) -> tuple[_Item, ...]:
    found = limited(values, what)
    for item in found:
        if not isinstance(item, kind):
            raise InputError(f"{what} must hold {kind.__name__} objects, not {quoted(item)}")
    return found


def check_references(owner: str, name: str, field: str, ids: Iterable[str], known: set[str]) -> None:
    if not known.issuperset(ids):
        missing = next(other for other in ids if other not in known)
        raise InputError(f"{owner} {quoted(name)}: {field} names the unknown id {quoted(missing)}")


def choice(value: object, options: tuple[str, ...], what: str) -> str:
    if not isinstance(value, str) or value not in options:
        raise unknown(what, value, options)
    return value


def machine_count(value: object) -> int:
    return limits.check_count(whole(value, "machines", 1), "machines")

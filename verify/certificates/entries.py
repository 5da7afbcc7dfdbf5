"""Reading a certificate's entries, none of which can be trusted."""

from collections.abc import Mapping
from typing import Any

from orcp.problems.numbers import Number, signed

Content = Mapping[str, Any]


class Rejected(Exception):
    """The certificate proves nothing about this instance."""


def number(content: Content, key: str) -> Number:
    value = signed(content.get(key), f"its {key}")
    if value < 0:
        raise Rejected(f"its {key} is negative")
    return value


def entries(content: Content, key: str) -> list[Content]:
    found = content.get(key)
    if not isinstance(found, list) or not all(isinstance(entry, Mapping) for entry in found):
        raise Rejected(f"its {key} is not a list of objects")
    return found


def counts(content: Content, key: str, length: int) -> list[int]:
    found = _naturals(content, key)
    if len(found) != length:
        raise Rejected(f"it has {len(found)} {key} where {length} are needed")
    return found


def indices(content: Content, key: str, size: int) -> list[int]:
    found = _naturals(content, key)
    if len(set(found)) != len(found) or max(found, default=-1) >= size:
        raise Rejected(f"its {key} repeat, or are out of range")
    return found


def index(content: Content, key: str, size: int) -> int:
    value = content.get(key)
    if type(value) is not int or not 0 <= value < size:
        raise Rejected(f"its {key} is out of range")
    return value


def _naturals(content: Content, key: str) -> list[int]:
    found = content.get(key)
    if not isinstance(found, list) or not set(map(type, found)) <= {int} or min(found, default=0) < 0:
        raise Rejected(f"its {key} are not whole numbers of at least 0")
    return found

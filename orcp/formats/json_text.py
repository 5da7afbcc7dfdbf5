"""Strict JSON: exact numbers, no repeated keys, bounded nesting."""

import json
from decimal import Decimal, InvalidOperation
from typing import Any

from orcp.problems import fields, limits
from orcp.problems.errors import InputError


def parse_json(text: str) -> Any:
    try:
        data = json.loads(text, parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        cut_short = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the file ends too early" if cut_short else error.msg.lower().removesuffix(" at")
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {cause}") from None
    except RecursionError:
        raise _too_deep() from None
    except InputError:
        raise
    except (ValueError, InvalidOperation):  # Python refuses to convert thousands of digits
        raise InputError(f"a number has more than the limit of {limits.DIGITS} digits") from None
    level = [data]
    for _ in range(limits.NESTING):
        nests = (value.values() if type(value) is dict else value for value in level if type(value) in (dict, list))
        level = [inner for values in nests for inner in values if type(inner) in (dict, list)]
    if level:
        raise _too_deep()
    return data


def _too_deep() -> InputError:
    return InputError(f"the JSON is nested deeper than the limit of {limits.NESTING} levels")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) != len(pairs):
        owner = f"the object with id {data['id']!r}" if isinstance(data.get("id"), str | int) else "an object"
        fields.distinct([key for key, _ in pairs], f"{owner} repeats the key")
    return data

"""A cover's order as a plain list: one id a line, as `pytest @FILE` reads it."""

from collections.abc import Iterable

from orcp.problems.cover import CoverInstance
from orcp.problems.errors import InputError, quoted
from orcp.problems.instances import Instance


def require_listable(instance: Instance) -> None:
    if not isinstance(instance, CoverInstance):
        raise InputError("--save-order applies only to a cover; -o saves a schedule")
    for element in instance.elements:
        if element.id.splitlines() != [element.id.strip()]:
            raise InputError(f"the id {quoted(element.id)} cannot stand on a line of its own; -o saves any order")


def as_lines(order: Iterable[str]) -> str:
    return "".join(f"{name}\n" for name in order)


def from_lines(text: str) -> list[str]:
    return [line.strip() for line in text.split("\n") if line.strip()]

"""What an order of tests gains over the recorded one, for people and for scripts."""

from collections.abc import Mapping
from typing import Any

from orcp.cli.terminal import table
from orcp.formats.loaded import Loaded
from orcp.problems.cover import CoverInstance
from orcp.problems.gain import PERCENTAGES, figures, recorded_order
from orcp.problems.numbers import Number, to_json
from orcp.problems.solutions import Ordering, Solution

_SCORES = {"apfd": "APFD", "apfd_c": "APFDc"}


def is_suite(read: Loaded) -> bool:
    return isinstance(read.instance, CoverInstance) and read.nouns.element == "test"


def shown_gain(
    read: Loaded, solution: Solution | None, name: str = "new", scores: Mapping[str, Number] | None = None
) -> tuple[dict[str, Any], list[str]]:
    """A field for the JSON object, and lines of text. Both are empty for anything but an order of tests."""
    suite = read.instance
    if not is_suite(read) or not isinstance(suite, CoverInstance) or not isinstance(solution, Ordering):
        return {}, []
    orders = {name: figures(suite, solution, scores), "recorded": figures(suite, recorded_order(suite))}
    unit = "tests" if all(element.cost == 1 for element in suite.elements) else "time"
    headings = [f"{unit} to {share}%" for share in PERCENTAGES] + [
        _SCORES[key] for key in orders[name] if key in _SCORES
    ]
    rows = [
        [order, *(float(value) if key in _SCORES else value for key, value in own.items())]
        for order, own in orders.items()
    ]
    data = {order: {key: to_json(value) for key, value in own.items()} for order, own in orders.items()}
    return {"gain": data}, table(["order", *headings], rows)

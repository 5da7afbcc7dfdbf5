"""The root certificate of a large set cover. It is found on the cover as given, so that presolve plays no part."""

import statistics
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from orcp.compiled.building import is_ready, load
from orcp.compiled.running import Resources
from orcp.forms.case import Case
from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Form
from orcp.problems.clock import Clock, GaveUp
from orcp.problems.numbers import to_json
from orcp.relaxations.time_slices import Lines

Content = dict[str, Any]
DUAL = "orcp.relaxations.cover_prices.dual"
_GRID = 10**4  # multipliers are whole numbers, in this fraction of a typical weight
_FEWEST_TERMS = 30_000  # below this, the general dual is done in about a second
_MOST_TERMS_FOR_A_STAND_IN = 1_000_000
_LARGEST_NUMBER = 2**900  # prices and shares pass through floats


def is_large_cover(form: Form) -> bool:
    return (
        isinstance(form, CoverForm)
        and form.is_set_cover
        and form.terms >= _FEWEST_TERMS
        and form.ceiling < _LARGEST_NUMBER
    )


def large_cover_candidates(
    case: Case, plan: Sequence[int], resources: Resources, stand_in: Callable[[Clock], Content]
) -> Iterator[Content]:
    """Until the compiled dual is built, `stand_in` works on the general one."""
    if not is_ready(DUAL):
        waiting = Clock(parent=resources.clock)
        with waiting.watching(waiting.stop, lambda: is_ready(DUAL)), suppress(GaveUp):
            early = [stand_in(waiting)] if case.form.terms <= _MOST_TERMS_FOR_A_STAND_IN else []
            while not waiting.expired:
                time.sleep(0.02)
        yield from early
    resources.clock.check()
    yield priced_slices(case, plan, resources)


def priced_slices(case: Case, plan: Sequence[int], resources: Resources) -> Content:
    """A `time-slices` certificate without rows."""
    cover = case.cover
    lines: Lines = load(DUAL).priced_lines(cover, plan, resources)
    scale = max(1, _GRID // statistics.median_low(filter(None, cover.weight)))
    return {
        "kind": "time-slices",
        "unit": to_json(Fraction(case.weight_unit, scale)),
        "lines": [
            {
                "multipliers": list(map(int, np.rint(lines.multipliers[:, line] * scale).tolist())),
                "price": to_json(Fraction(f"{price * scale:.7g}")),
                "slices": slices,
            }
            for line, price, slices in lines.envelope(1, cover.cost_to_cover_all(plan))
        ],
    }

"""Giving the tests of a cover their times as costs, and adding those that only the timings know."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from statistics import median_low

from orcp.formats.loaded import Loaded, counted
from orcp.formats.suites.matching import owners
from orcp.formats.suites.node_ids import NodeIds
from orcp.formats.suites.timings import RecordedTime, read_timings
from orcp.problems.cover import CoverInstance, Element
from orcp.problems.errors import InputError, at, quoted
from orcp.problems.numbers import Number, simplest, to_text

_LEAST = Fraction(1, 2000)  # the most that a report in milliseconds rounds to 0
_DIGITS = 6  # no test repeats to a microsecond, and more digits only make the numbers too large for the engines


def with_durations(read: Loaded, path: Path, folder: Path) -> Loaded:
    """`folder` is where the instance's file lies, and so perhaps the project."""
    cover = read.instance
    if not isinstance(cover, CoverInstance):
        raise InputError("--durations applies only to a cover, such as tests and what they cover")
    elements = {element.id: element for element in cover.elements}
    with at(path):
        timings = read_timings(path)
        names = owners(list(elements), timings.entries)
        if not any(names):
            examples = f"{quoted(timings.entries[0].name)} here, and {quoted(next(iter(elements), ''))} there"
            raise InputError(f"it times none of the instance's tests: it has names like {examples}")
    node_ids = NodeIds({name.partition("::")[0] for name in elements if "::" in name}, [folder, path.parent])
    is_pytest = any("::" in name for name in elements)
    seconds: dict[str, Number] = {}
    for name, timing in zip(names, timings.entries):
        name = name or _own_id(timing, node_ids if is_pytest else None)
        seconds[name] = seconds.get(name, 0) + timing.seconds  # a test may be listed for each parameter or attempt
    cost, notes = _costs(seconds, elements)
    order = dict.fromkeys([*seconds, *elements] if timings.is_in_running_order else [*elements, *seconds])
    timed = [Element(name, cost[name], elements[name].after_all if name in elements else ()) for name in order]
    instance = CoverInstance(timed, cover.sets, cover.name, cover.comment)
    nouns = replace(read.nouns, element="test") if read.nouns.element == "element" else read.nouns
    return Loaded(instance, (*read.notes, *notes, *node_ids.notes()), nouns)


def _own_id(timing: RecordedTime, node_ids: NodeIds | None) -> str:
    if timing.scope is None:
        return timing.name
    return node_ids.of(timing.scope, timing.name) if node_ids else ".".join(filter(None, (timing.scope, timing.name)))


def _costs(seconds: dict[str, Number], tests: Collection[str]) -> tuple[dict[str, Number], list[str]]:
    cost, notes = {name: simplest(round(Fraction(time), _DIGITS)) for name, time in seconds.items()}, []
    if cost != seconds:
        notes.append(f"the times are rounded to {_DIGITS} decimals")
    least = min([_LEAST, *filter(None, cost.values())])
    if free := [name for name, time in cost.items() if not time]:
        notes.append(f"no test is free, so {to_text(least)} is taken for {_some(free)} timed at 0")
        cost |= dict.fromkeys(free, least)
    if untimed := [name for name in tests if name not in cost]:
        usual = median_low(cost.values())
        notes.append(f"the median time, {to_text(usual)}, is taken for {_some(untimed)} that the timings lack")
        cost |= dict.fromkeys(untimed, usual)
    if extra := [name for name in seconds if name not in tests]:
        notes.append(f"added {_some(extra)} that only the timings know, as covering nothing")
    return cost, notes


def _some(names: Sequence[str]) -> str:
    return f"{counted(len(names), 'test')} ({', '.join(map(quoted, names[:3]))}{', ...' * (len(names) > 3)})"

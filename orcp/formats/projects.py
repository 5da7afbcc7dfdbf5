"""Project scheduling files, through the psplib package. Only durations and precedence are kept."""

import re
import tempfile
from pathlib import Path

import psplib

from orcp.formats.tokens import Tokens
from orcp.problems.errors import InputError, at
from orcp.problems.forms.network import inverted
from orcp.problems.scheduling import Job, SchedulingInstance


def read_psplib(text: str) -> SchedulingInstance:
    announced = re.search(r"^\s*jobs[^:\n]*:\s*(\d{1,18})", text, re.MULTILINE)
    if not announced:
        raise InputError("the line 'jobs (incl. supersource/sink ):' is missing")
    for section in ("PRECEDENCE RELATIONS", "REQUESTS/DURATIONS", "RESOURCEAVAILABILITIES"):
        if section not in text:
            raise InputError(f"line {text.count(chr(10)) + 1}: the file ends without the section {section}")
    instance = _parsed(text, "psplib")
    if len(instance.jobs) != int(announced[1]):
        raise InputError(f"the header announces {announced[1]} jobs, but there are {len(instance.jobs)}")
    return instance


def read_patterson(text: str) -> SchedulingInstance:
    """The package names no lines and ignores surplus numbers, so the layout is walked through first."""
    tokens = Tokens(text)
    header = tokens.row("the header 'activities resources'", 2)
    count, resources = tokens.count(header[0], "activities"), tokens.count(header[1], "resources")
    lines = [[count, resources], [tokens.whole(tokens.word("a capacity"), "a capacity") for _ in range(resources)]]
    for activity in range(1, count + 1):
        numbers = [tokens.whole(tokens.word(f"activity {activity}"), "an amount") for _ in range(resources + 1)]
        later = tokens.labels(tokens.counted_words(f"successors of activity {activity}"), "successor", count)
        lines.append([*numbers, len(later), *later])
    tokens.finish(f"{count} activities")
    return _parsed("\n".join(" ".join(map(str, line)) for line in lines), "patterson")


def _parsed(text: str, layout: str) -> SchedulingInstance:
    with tempfile.TemporaryDirectory() as folder:  # the package reads only from a path
        path = Path(folder, "project")
        path.write_bytes(text.encode("ascii", "replace"))
        try:
            activities = psplib.parse(path, layout).activities
        except (ValueError, IndexError, StopIteration, AssertionError):
            raise InputError(
                f"a table of this {layout} file is cut short, or holds something other than numbers"
            ) from None
    successors = [activity.successors for activity in activities]
    jobs = []
    for number, activity in enumerate(activities, 1):
        with at(f"job {number}"):
            if len(activity.modes) != 1:
                raise InputError(f"it has {len(activity.modes)} modes, and orcp needs exactly one")
            if not all(0 <= later < len(activities) for later in activity.successors):
                raise InputError("a successor is not one of the jobs")
    for number, (activity, before) in enumerate(zip(activities, inverted(successors, len(activities))), 1):
        with at(f"job {number}"):
            jobs.append(Job(number, activity.modes[0].duration, after_all=[earlier + 1 for earlier in before]))
    return SchedulingInstance(jobs, objective="makespan")

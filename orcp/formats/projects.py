"""Project scheduling files, through the psplib package. Only durations and precedence are kept."""

import re
import tempfile
from pathlib import Path

import psplib

from orcp.formats.tokens import Tokens
from orcp.forms.network import inverted
from orcp.problems import limits
from orcp.problems.errors import InputError, at
from orcp.problems.scheduling import Job, SchedulingInstance


def read_psplib(text: str) -> SchedulingInstance:
    announced = re.search(r"^\s*jobs[^:\n]*:\s*(\d{1,18})", text, re.MULTILINE)
    if not announced:
        raise InputError("the line 'jobs (incl. supersource/sink ):' is missing")
    for section in ("PRECEDENCE RELATIONS", "REQUESTS/DURATIONS", "RESOURCEAVAILABILITIES"):
        if section not in text:
            raise InputError(f"line {text.count(chr(10)) + 1}: the file ends without the section {section}")
    _check_rows(text, limits.check_count(int(announced[1]), "jobs"))
    instance = _parsed(text, "psplib")
    if len(instance.jobs) != int(announced[1]):
        raise InputError(f"the header announces {announced[1]} jobs, but there are {len(instance.jobs)}")
    return instance


def _check_rows(text: str, count: int) -> None:
    """The package ignores job numbers and successor counts, and finds a duration by counting from the row's end."""
    tokens = Tokens(text, ("*", "--"))
    while "PRECEDENCE RELATIONS" not in " ".join(tokens.row("the section PRECEDENCE RELATIONS")):
        pass
    tokens.row("the headings of the precedence relations")
    for job in range(1, count + 1):
        row = _job_row(tokens, job)
        if row[1] != 1:
            raise tokens.error(f"job {job} has {row[1]} modes, and orcp needs exactly one")
        successors = [tokens.label(str(later), "successor", count) for later in row[3:] if later]  # 0 is padding
        if len(successors) != row[2]:
            raise tokens.error(f"job {job} announces {row[2]} successors, but lists {len(successors)}")
    _section(tokens, "REQUESTS/DURATIONS", count)
    resources = len(re.findall(r"\b[RND] ?\d", " ".join(tokens.row("the headings of the durations"))))
    for job in range(1, count + 1):
        if (found := len(_job_row(tokens, job))) != 3 + resources:
            raise tokens.error(f"the row of job {job} should have {3 + resources} entries, not {found}")
    _section(tokens, "RESOURCEAVAILABILITIES", count)
    tokens.row("the names of the resources")
    tokens.row("the row of capacities", resources)


def _job_row(tokens: Tokens, job: int) -> list[int]:
    words = tokens.row(f"the row of job {job}")
    if words[0].lstrip("0") != str(job) or len(words) < 3:
        raise tokens.error(f"the row of job {job} should be here, with its number and at least two more")
    return [tokens.whole(word, f"an entry of job {job}") for word in words]


def _section(tokens: Tokens, title: str, count: int) -> None:
    if title not in " ".join(tokens.row(f"the section {title}")):
        raise tokens.error(f"the section {title} should follow the {count} jobs that the header announces")


def read_patterson(text: str) -> SchedulingInstance:
    """The package names no lines and ignores surplus numbers, so the layout is walked through first."""
    tokens = Tokens(text)
    header = tokens.row("the header 'activities resources'", 2)
    count, resources = tokens.count(header[0], "activities"), tokens.count(header[1], "resources")
    lines = [[count, resources], [tokens.whole(tokens.word("a capacity"), "a capacity") for _ in range(resources)]]
    for activity in range(1, count + 1):
        numbers = [tokens.whole(tokens.word(f"activity {activity}"), "an amount") for _ in range(resources + 1)]
        later = tokens.labels(tokens.counted_words(f"successors of activity {activity}"), "successor", count)
        tokens.end_row(f"activity {activity}")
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
    for number, (activity, before) in enumerate(zip(activities, inverted(successors, len(activities))), 1):
        with at(f"job {number}"):
            jobs.append(Job(number, activity.modes[0].duration, after_all=[earlier + 1 for earlier in before]))
    return SchedulingInstance(jobs, objective="makespan")

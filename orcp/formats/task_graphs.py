"""The Standard Task Graph set: makespan under AND-precedence."""

from orcp.formats.tokens import Tokens
from orcp.problems import limits
from orcp.problems.errors import InputError, at
from orcp.problems.scheduling import Job, SchedulingInstance


def read_stg(text: str) -> SchedulingInstance:
    """n, then `id duration count predecessors...`. Some files count the two dummy tasks in n, and some do not."""
    tokens = Tokens(text)
    count = tokens.count(tokens.row("the number of tasks", 1)[0], "tasks")
    jobs: list[Job] = []
    while tokens.has_more():
        limits.check_count(len(jobs) + 1, "tasks")  # the header may understate them
        name = tokens.label(tokens.word("a task"), "task", count + 2, first=0)
        duration = tokens.amount(tokens.word(f"the duration of task {name}"), "a duration")
        words = tokens.counted_words(f"predecessors of task {name}")
        before = [tokens.label(word, "predecessor", count + 2, first=0) for word in words]
        tokens.end_row(f"task {name}")
        with at(f"line {tokens.line}"):
            jobs.append(Job(name, duration, after_all=before))
    # A file that merely lost its last two lines would not end in the zero-length exit task.
    # One that lost two lines elsewhere would have a gap in its numbers.
    numbers = [int(job.id) for job in jobs]
    has_gap = bool(jobs) and max(numbers) - min(numbers) >= count
    counts_dummies = len(jobs) == count and not (jobs and jobs[-1].duration) and not has_gap
    if len(jobs) != count + 2 and not counts_dummies:
        raise InputError(
            f"line {tokens.line}: the header announces {count} tasks and two dummies, but there are {len(jobs)}"
        )
    return SchedulingInstance(jobs, objective="makespan")

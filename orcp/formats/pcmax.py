"""Benchmark files for the makespan of independent jobs on identical machines."""

from orcp.formats.tokens import Tokens
from orcp.problems.errors import at
from orcp.problems.scheduling import Job, SchedulingInstance


def read_pcmax(text: str) -> SchedulingInstance:
    """`p p_cmax jobs machines`, then the durations and a closing 0. Lines that begin with c are comments."""
    tokens = Tokens(text, ("c", "#"))
    header = tokens.row("the header")
    if len(header) != 4 or [word.lower() for word in header[:2]] != ["p", "p_cmax"]:
        raise tokens.error("the header should read: p p_cmax jobs machines")
    count, machines = tokens.count(header[2], "jobs"), tokens.count(header[3], "machines")
    header_line = tokens.line
    jobs = [
        Job(job, tokens.amount(tokens.word(f"duration {job} of {count}"), "a duration")) for job in range(1, count + 1)
    ]
    # Without its closing 0, a file that lost a duration, or the end of its last one, would pass for whole.
    if not tokens.has_more():
        raise tokens.error(f"the file should have {count} durations and a closing 0, but is one number short")
    if tokens.word("the closing 0") != "0":
        raise tokens.error(f"a closing 0 should follow the {count} durations that the header announces")
    tokens.finish(f"{count} durations")
    with at(f"line {header_line}"):
        return SchedulingInstance(jobs, machines, "makespan")

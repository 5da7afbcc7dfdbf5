"""A plausible rule for one machine under OR-precedence. docs/experiments.md shows that it is not within 2."""

from fractions import Fraction

import orcp


def schedule(instance: orcp.SchedulingInstance) -> list[str]:
    """Of the jobs that can start, take the one with the most weight for its duration."""
    order: list[str] = []
    while len(order) < len(instance.jobs):
        waiting = [job for job in instance.jobs if job.id not in order]
        ready = [job for job in waiting if not job.after_any or any(other in order for other in job.after_any)]
        order.append(max(ready, key=lambda job: (not job.duration, Fraction(job.weight, job.duration or 1))).id)
    return order

"""The mean-busy-time bound (Goemans 1997), for the jobs that a state leaves.

A job that ends at C works on average at C - p/2. With preemption, the weighted sum of those averages is least if
the densest released job always runs. Precedence enters only through the heads.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from orcp.compiled.kernels import Array, inner, kernel
from orcp.search.releases.jobs import Jobs


@kernel
def busy_time_bounds(jobs: Jobs, done: Array, now: Array, bounds: Array, left: Array, ready: Array) -> None:
    """`left` has a cell for each job, and `ready` a bit, all 0."""
    for state in range(len(done)):
        total, time = 0.0, now[state]
        for job in jobs.by_head:
            if done[state, job]:
                continue
            if jobs.head[job] > time:
                total += _run_densest(jobs, left, ready, time, jobs.head[job])
                time = jobs.head[job]
            if jobs.duration[job]:
                total += jobs.weight[job] * jobs.duration[job] / 2
                left[job] = jobs.duration[job]
                ready[job >> 6] |= 1 << (job & 63)
            else:
                total += jobs.weight[job] * time
        bounds[state] = total + _run_densest(jobs, left, ready, time, np.iinfo(np.int64).max)


@inner
def _run_densest(jobs: Jobs, left: Array, ready: Array, time: int, until: int) -> float:
    """What the work from `time` to `until` adds to the weighted mean busy times."""
    total = 0.0
    for word in range(len(ready)):
        while ready[word] and time < until:
            job = 64 * word + trailing_zeros(ready[word])
            piece = min(left[job], until - time)
            total += jobs.weight[job] * piece / jobs.duration[job] * (time + piece / 2)
            time += piece
            left[job] -= piece
            if not left[job]:
                ready[word] &= ready[word] - 1
    return total

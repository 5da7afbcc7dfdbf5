"""How many cores this process can keep busy."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath


def cores() -> int:
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([visible, *_quotas(Path("/"))])


@cache
def _quotas(root: Path) -> tuple[int, ...]:
    """A container sees all of its host's cores, and is throttled if it uses more than its quota."""
    quotas = []
    for folder in _control_groups(root):
        for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # cgroup v2, v1
            with suppress(OSError, ValueError):  # no quota is "max" in v2, and -1 in v1
                quota, period = (int(word) for name in files for word in (folder / name).read_text().split())
                if quota > 0 and period > 0:
                    quotas.append(math.ceil(quota / period))
    return tuple(quotas)


def _control_groups(root: Path) -> Iterator[Path]:
    """The folder of each group that this process is in, and of all groups above it."""
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                group = PurePosixPath(path.lstrip("/"))
                for level in (group, *group.parents):
                    yield root / "sys/fs/cgroup" / ("cpu" if controllers else "") / level

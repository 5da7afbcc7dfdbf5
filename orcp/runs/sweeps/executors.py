"""Where a sweep's instances run: on local cores, or on a Dask cluster. Both give each a sandbox."""

import queue
import threading
from collections.abc import Generator, Sequence

from orcp.runs.sweeps.cluster import on_cluster
from orcp.runs.sweeps.sandbox import Sandbox
from orcp.runs.sweeps.tasks import Key, Record, Settings, run_task

__all__ = ["locally", "on_cluster"]


def locally(settings: Settings, keys: Sequence[Key], workers: int) -> Generator[Record, None, None]:
    pending, stopped = iter(list(keys)), threading.Event()
    finished: queue.SimpleQueue[Record | BaseException] = queue.SimpleQueue()
    sandboxes = [Sandbox() for _ in keys[:workers]]

    def work(sandbox: Sandbox) -> None:
        try:
            while not stopped.is_set() and (key := next(pending, None)):
                finished.put(run_task(settings, key, sandbox))
        except BaseException as error:
            finished.put(error)
        finally:
            sandbox.close()

    for sandbox in sandboxes:
        threading.Thread(target=work, args=(sandbox,), daemon=True).start()
    try:
        for _ in keys:
            if isinstance(outcome := finished.get(), BaseException):
                raise outcome
            yield outcome
    finally:
        stopped.set()
        for sandbox in sandboxes:
            sandbox.kill()

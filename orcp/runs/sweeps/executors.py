"""Where a sweep's instances run: on local cores, or on a Dask cluster. Both give each a sandbox."""

import queue
import threading
from collections.abc import Generator, Sequence
from itertools import islice

from orcp.problems.errors import InputError
from orcp.runs.own_algorithm import described
from orcp.runs.sweeps.sandbox import Sandbox
from orcp.runs.sweeps.tasks import Key, Record, Settings, record, run_task

_CONNECT_SECONDS = 10
_IN_FLIGHT = 2000
_idle_on_this_worker: list[Sandbox] = []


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


def on_cluster(settings: Settings, keys: Sequence[Key], address: str) -> Generator[Record, None, None]:
    """The scheduler gives the tasks of a lost worker to the others."""
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError:
        raise InputError("--scheduler needs Dask: install orcp-solver with its dask extra") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {described(error)}") from None
    with client:
        waiting = iter(keys)
        running = {client.submit(_on_worker, settings, key, pure=False): key for key in islice(waiting, _IN_FLIGHT)}
        stream = as_completed(running, loop=client.loop)
        for future in stream:
            key = running.pop(future)
            try:
                yield future.result()
            except KilledWorker as error:
                yield record(settings, key, {"error": described(error)})
            except Exception as error:
                raise InputError(f"the cluster at {address} failed: {described(error)}; run again to resume") from None
            for key in islice(waiting, 1):
                running[later := client.submit(_on_worker, settings, key, pure=False)] = key
                stream.add(later)


def _on_worker(settings: Settings, key: Key) -> Record:
    try:
        sandbox = _idle_on_this_worker.pop()
    except IndexError:
        sandbox = Sandbox()
    try:
        return run_task(settings, key, sandbox)
    finally:
        _idle_on_this_worker.append(sandbox)

"""A sweep's instances on a Dask cluster, which may have no workers, the wrong ones, or vanish."""

import logging
import pickle
import queue
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from importlib import import_module
from itertools import islice
from typing import Any

import cloudpickle

from orcp.problems.errors import InputError, described
from orcp.problems.version import __version__
from orcp.runs.sweeps.sandbox import Sandbox
from orcp.runs.sweeps.tasks import Key, Record, Settings, record, run_task

_CONNECT_SECONDS = 10
_QUIET_SECONDS = 2  # without a result, before the scheduler is asked for its workers
_ANSWER_SECONDS = 120
_IN_FLIGHT = 2000
_CLIENT_LOGS = ("distributed.client", "distributed.batched")
_idle_on_this_worker: list[Sandbox] = []
_log = logging.getLogger(__name__)


def on_cluster(settings: Settings, keys: Sequence[Key], address: str) -> Generator[Record, None, None]:
    """The scheduler gives the tasks of a lost worker to the others."""
    with _connected(address) as client:
        try:
            for outcome in _outcomes(client, settings, keys, address):
                if isinstance(outcome, str):
                    raise InputError(f"{outcome}; install orcp {__version__} on every worker, and run again to resume")
                yield outcome
        except InputError:
            raise
        except Exception as error:
            if _is_lost(client):
                raise InputError(f"the Dask scheduler at {address} was lost; run again to resume") from None
            raise InputError(f"the cluster at {address} failed: {described(error)}; run again to resume") from None


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install orcp-solver with its dask extra") from None

    def hidden(entry: logging.LogRecord) -> bool:
        return False

    with ExitStack() as stack:
        for log in map(logging.getLogger, _CLIENT_LOGS):  # they tell in tracebacks what our errors say in a line
            log.addFilter(hidden)
            stack.callback(log.removeFilter, hidden)
        try:
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {described(error)}") from None
        try:
            yield client
        finally:
            with suppress(OSError):
                client.close()


def _outcomes(client: Any, settings: Settings, keys: Sequence[Key], address: str) -> Iterator[Record | str]:
    from distributed import KilledWorker

    task, waiting = _task(settings), iter(keys)
    running: dict[Any, Key] = {}
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    for _ in keys:
        for key in islice(waiting, _IN_FLIGHT - len(running)):
            running[future := client.submit(task, key, pure=False)] = key
            future.add_done_callback(finished.put)
        key = running.pop(future := _next_finished(finished, client, address))
        try:
            yield future.result()
        except KilledWorker as error:
            yield record(settings, key, {"error": described(error)})


def _next_finished(finished: queue.SimpleQueue[Any], client: Any, address: str) -> Any:
    """Having no workers is no error: they may be in a batch queue, or start only on demand."""
    told = False
    while True:
        with suppress(queue.Empty):
            return finished.get(timeout=_QUIET_SECONDS)
        if not client.nthreads(callback_timeout=_ANSWER_SECONDS) and not told:
            _log.warning("the Dask scheduler at %s has no workers; waiting for one to join", address)
            told = True


def _is_lost(client: Any) -> bool:
    with suppress(Exception):
        if client.status == "running":
            client.nthreads(callback_timeout=_CONNECT_SECONDS)
            return False
    return True


def _task(settings: Settings) -> Callable[[Key], Record | str]:
    """A function that gives a record, or says why its worker is unfit. Workers may join late, so each call checks."""
    ours, work = __version__, cloudpickle.dumps(partial(_on_worker, settings))

    # A nested function travels as code, so this one also runs where orcp is absent or different.
    def certify(key: Key) -> Record | str:
        from distributed import get_worker

        try:
            theirs = import_module("orcp").__version__  # the public name, which every release has
        except (ImportError, AttributeError):
            return f"the Dask worker at {get_worker().address} has no orcp"
        if theirs != ours:
            return f"the Dask worker at {get_worker().address} has orcp {theirs}"
        found: Record = pickle.loads(work)(key)
        return found

    return certify


def _on_worker(settings: Settings, key: Key) -> Record:
    try:
        sandbox = _idle_on_this_worker.pop()
    except IndexError:
        sandbox = Sandbox()
    try:
        return run_task(settings, key, sandbox)
    finally:
        _idle_on_this_worker.append(sandbox)

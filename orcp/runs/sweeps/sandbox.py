"""Running a function in a child process that may crash or hang without harm to its parent.

The child is a fresh interpreter on two pipes. Unlike `multiprocessing`, that also works in a notebook and
inside a Dask worker, and needs no guard in the user's script.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import cloudpickle

_START = "import sys; sys.path[:] = sys.argv[1:]; from orcp.runs.sweeps.sandbox import serve; serve()"


class Lost(Exception):
    """The child died, or was killed for taking too long."""


class Sandbox:
    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None

    def call(self, work: Callable[[], Any], seconds: float) -> Any:
        child = self._child = self._child or subprocess.Popen(
            [sys.executable, "-c", _START, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is for the parent, which then ends the child
        )
        assert child.stdin and child.stdout
        late = threading.Event()

        def kill() -> None:
            late.set()
            child.kill()

        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), kill)
        timer.daemon = True
        timer.start()
        try:
            pickle.dump(cloudpickle.dumps(work), child.stdin)
            child.stdin.flush()
            answer, is_clean = pickle.load(child.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.close()
            cause = (
                f"did not answer within {seconds:.0f} s" if late.is_set() else f"died with status {child.returncode}"
            )
            raise Lost(f"its process {cause}") from None
        finally:
            timer.cancel()
        if not is_clean:
            self.close()
        return answer

    def kill(self) -> None:
        """From any thread: a call in progress then ends as lost."""
        if child := self._child:
            child.kill()

    def close(self) -> None:
        child, self._child = self._child, None
        if child:
            with suppress(OSError), child:
                with suppress(subprocess.TimeoutExpired):
                    child.wait(0.05)  # one that is dying anyway should keep its own status
                child.kill()


def serve() -> None:
    """The child's loop. It ends with its parent, even in the middle of a task."""
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # what an algorithm prints must not reach the pipe
    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                tasks.put(pickle.load(requests))
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        answer = pickle.loads(tasks.get())()
        left_behind = [thread for thread in threading.enumerate() if thread.name == "orcp"]
        for thread in left_behind:
            thread.join(0.1)
        sys.stdout.flush()
        pickle.dump((answer, not any(thread.is_alive() for thread in left_behind)), answers)
        answers.flush()

"""Running work in a thread, so that the caller can keep the deadline and catch Ctrl-C without a signal handler."""

import threading
from collections.abc import Callable
from contextlib import suppress

from orcp.problems.clock import Clock, GaveUp

_TICK = 0.1
_GRACE = 0.7  # seconds for the work to notice that the clock has stopped


def supervise(work: Callable[[], object], clock: Clock, tick: Callable[[], object] = bool) -> bool:
    """Returns whether the user interrupted. Work that does not stop in time is left behind."""
    errors: list[BaseException] = []
    done = threading.Event()

    def guarded() -> None:
        try:
            with suppress(GaveUp):
                work()
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    interrupted = False
    try:
        threading.Thread(target=guarded, daemon=True, name="orcp").start()
        while not done.wait(min(_TICK, clock.left)) and not clock.expired:
            tick()
    except KeyboardInterrupt:
        interrupted = True
    finally:
        clock.stop()
    with suppress(KeyboardInterrupt):
        done.wait(_GRACE)
    if errors:
        raise errors[0]
    return interrupted

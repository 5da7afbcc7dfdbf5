"""A spinner on a terminal, which steps aside for whatever else is printed."""

import threading
from collections.abc import Iterable
from typing import Any, TextIO

from rich.console import Console
from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text


class StatusLine:
    """Stands in for `stream`, and passes text on untouched. Rich's own stand-in would read it as markup."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self._lock = stream, threading.RLock()
        self._spinner = Spinner("dots", style="status.spinner")
        self._live = Live(
            self._spinner, console=Console(file=stream), transient=True, redirect_stdout=False, redirect_stderr=False
        )
        self._in_mid_line = self._ended = False
        self.show("")

    def show(self, text: str) -> None:
        with self._lock:
            self._spinner.update(text=Text(text))
            if not self._in_mid_line and not self._ended:  # drawing would erase an unfinished line
                self._live.start()

    def write(self, text: str) -> int:
        with self._lock:
            self._live.stop()
            written = self._stream.write(text)
            if text:
                self._in_mid_line = not text.endswith("\n")
            return written

    def writelines(self, lines: Iterable[str]) -> None:
        self.write("".join(lines))

    def flush(self) -> None:
        self._stream.flush()

    def close(self) -> None:
        """The stream itself stays open."""
        with self._lock:
            self.write("\n" if self._in_mid_line else "")
            self._ended = True

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

"""Finished runs of the ladder, a line of JSON each, so that a long comparison can be split and resumed."""

import json
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from benchmarks.measuring import Measured


class Run(NamedTuple):
    solver: str
    family: str
    size: int
    seed: int


class RunLog:
    """Lines with other `settings` stay in the file, and do not count."""

    def __init__(self, path: Path | None, settings: dict[str, object]) -> None:
        self.path, self.settings = path, settings
        self.runs: dict[Run, Measured] = {}
        text = path.read_text() if path and path.exists() else ""
        self._is_torn = bool(text) and not text.endswith("\n")
        for line in text.splitlines():
            with suppress(json.JSONDecodeError):  # a line that a kill has cut short
                if (record := json.loads(line))["settings"] == settings:
                    self.runs[Run(**record["run"])] = Measured(**record["found"])

    def add(self, run: Run, found: Measured) -> None:
        line = json.dumps({"run": run._asdict(), "found": asdict(found), "settings": self.settings})
        self.runs[run] = found
        if self.path:
            with self.path.open("a") as file:
                file.write("\n" * self._is_torn + line + "\n")
            self._is_torn = False

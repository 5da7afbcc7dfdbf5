"""One instance of a sweep, from its settings to its line in the file."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from orcp.families.catalogue import generate
from orcp.formats.native import as_json
from orcp.problems.errors import described
from orcp.problems.instances import Instance
from orcp.problems.numbers import Number, to_json
from orcp.problems.results import FORMAT
from orcp.runs.certifying import certify
from orcp.runs.own_algorithm import Choice, RuleInFile, chosen
from orcp.runs.sweeps.sandbox import Lost, Sandbox

Record = dict[str, Any]
Key = tuple[int, int]  # size, seed
_SLACK = 10  # seconds for a process to start, and to write its answer
_LEFT_OUT_UNLESS_SET = ("prove", "epsilon")  # so that a file without them resumes


@dataclass(frozen=True)
class Settings:
    family: str
    sizes: Sequence[int]
    count: int
    seed: int
    machines: int | None
    algorithms: Sequence[Choice]
    guarantee: Number | None
    time_limit: float
    engine: str
    prove: bool = False
    epsilon: Number | None = None

    @property
    def keys(self) -> list[Key]:
        return [(size, self.seed + number) for size in self.sizes for number in range(self.count)]

    def instance(self, key: Key) -> Instance:
        return generate(self.family, *key, machines=self.machines)

    def to_json(self) -> Record:
        """Everything that the results depend on. An edited rule counts as another algorithm."""
        names = [each.name + _fingerprint(choice) for each, choice in zip(chosen(self.algorithms), self.algorithms)]
        written = {"guarantee": to_json(self.guarantee), "epsilon": to_json(self.epsilon)}
        settings = vars(self) | written | {"sizes": list(self.sizes), "algorithms": names}
        return {key: value for key, value in settings.items() if value or key not in _LEFT_OUT_UNLESS_SET}


def _fingerprint(choice: Choice) -> str:
    if isinstance(choice, RuleInFile):
        return f" {choice.digest}"
    if code := getattr(choice, "__code__", None):
        return f" {hashlib.sha256(repr(_substance(code)).encode()).hexdigest()[:16]}"
    return ""


def _substance(value: Any) -> object:
    """A function's code without its file name, addresses and other things that change between runs."""
    if hasattr(value, "co_code"):
        return value.co_code, value.co_names, [_substance(constant) for constant in value.co_consts]
    return sorted(map(repr, value)) if isinstance(value, frozenset) else value


def record(settings: Settings, key: Key, outcome: Record) -> Record:
    head = {"format": FORMAT, "family": settings.family, "size": key[0], "seed": key[1]}
    return head | outcome | {"instance": as_json(settings.instance(key))}


def run_task(settings: Settings, key: Key, sandbox: Sandbox) -> Record:
    try:
        outcome = sandbox.call(partial(_certified, settings, key), 1.2 * settings.time_limit + _SLACK)
    except Lost as reason:
        outcome = {"error": str(reason)}
    return record(settings, key, outcome)


def _certified(settings: Settings, key: Key) -> Record:
    try:
        result = certify(
            settings.instance(key),
            settings.algorithms,
            guarantee=settings.guarantee,
            time_limit=settings.time_limit,
            workers=1,
            seed=key[1],
            engine=settings.engine,
            prove=settings.prove,
            epsilon=settings.epsilon,
        )
    except Exception as error:
        return {"error": described(error)}
    # An algorithm that was asked for by name and gave no answer must not pass unnoticed.
    unanswered = "; ".join(f"{name}: {reason}" for name, reason in result.skipped.items())
    data = result.to_json()
    for report, entry in zip(result.algorithms or (), data["algorithms"]):
        if report.solution and report.ratio_low != 1:  # for the report, which shows it beside the best
            entry["solution"] = report.solution.to_json()
    return data | ({"error": unanswered} if unanswered and settings.algorithms else {})

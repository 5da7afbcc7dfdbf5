"""A user's function as an algorithm. Only a caller can name code to load: no instance or result ever does."""

import hashlib
import sys
import types
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from importlib.util import decode_source
from pathlib import Path
from typing import Any

from heuristics.algorithm import Algorithm, Answer
from heuristics.catalogue import ALGORITHMS
from orcp.formats.text import read_bytes
from orcp.forms.case import Case
from orcp.forms.cover import CoverForm
from orcp.forms.timeline import dispatch
from orcp.own_packages import PACKAGES
from orcp.problems import fields
from orcp.problems.clock import Clock
from orcp.problems.errors import InputError, at, described, quoted, unknown
from orcp.problems.numbers import Numeric, amount
from orcp.problems.results import Result
from orcp.problems.solutions import Ordering, Schedule, solution_from_json

Rule = Callable[[Any], object]
Choice = str | Rule | Algorithm


class RuleInFile:
    """`my_rule.py:schedule`. It carries its source, so that it also runs where the file is absent."""

    def __init__(self, spec: str) -> None:
        path, _, self.function = spec.rpartition(":")
        self.__name__ = f"{Path(path).name}:{self.function}"
        self.path = Path(path).resolve()
        with at(path):
            self.source = read_bytes(self.path)
            self.load()

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.source).hexdigest()[:16]

    def load(self) -> Any:
        name = f"orcp_rule_{self.digest}"
        if name not in sys.modules:
            module = sys.modules[name] = types.ModuleType(name)
            module.__file__ = str(self.path)
            if str(self.path.parent) not in sys.path:
                sys.path.append(str(self.path.parent))  # so that it can import its neighbours
            try:
                exec(compile(decode_source(self.source), self.path, "exec"), vars(module))
            except (Exception, SystemExit) as error:
                del sys.modules[name]
                raise InputError(f"loading it raised {described(error)}{self._remedy(error)}") from None
        found = getattr(sys.modules[name], self.function, None)
        if not callable(found) and not isinstance(found, Algorithm):
            raise InputError(f"it has no function {quoted(self.function)}")
        return found

    def _remedy(self, error: BaseException) -> str:
        """Beside a rule it is our package that hides the user's module."""
        if isinstance(error, ImportError) and (package := (error.name or "").partition(".")[0]) in PACKAGES:
            for theirs in (self.path.with_name(f"{package}.py"), self.path.with_name(package)):
                if theirs.exists():
                    return f"; orcp has its own package {package!r}, so rename {theirs}"
        return ""

    def __call__(self, instance: object) -> object:
        return self.load()(instance)


def as_list(choices: Choice | Iterable[Choice] | None) -> list[Choice]:
    return [choices] if isinstance(choices, str | Algorithm) or callable(choices) else list(choices or ())


def chosen(
    choices: Choice | Iterable[Choice] | None, guarantee: Numeric | None = None, epsilon: Numeric | None = None
) -> list[Algorithm]:
    """A guarantee goes to the caller's own algorithms; if there are none, to the built-in ones named."""
    listed = as_list(choices)
    algorithms = [_algorithm(choice) for choice in listed]
    if guarantee is not None:
        factor = amount(guarantee, "the guarantee")
        if factor < 1 or not listed:
            raise InputError("a guarantee is a factor of at least 1, for an algorithm that you name")
        own = [not isinstance(choice, str) for choice in listed]
        algorithms = [
            replace(algorithm, guarantee=lambda case: factor) if is_own or not any(own) else algorithm
            for algorithm, is_own in zip(algorithms, own)
        ]
    names = [algorithm.name for algorithm in algorithms]
    for place, name in enumerate(names):
        if namesakes := names[:place].count(name):
            algorithms[place] = replace(algorithms[place], name=f"{name} ({namesakes + 1})")
    return algorithms if epsilon is None else _with_epsilon(algorithms, epsilon)


def _with_epsilon(algorithms: Iterable[Algorithm], epsilon: Numeric) -> list[Algorithm]:
    """The built-in algorithms that have an epsilon get this one, in their guarantee too."""
    if not (exact := amount(epsilon, "epsilon")):
        raise InputError("epsilon must be above 0")

    def rebound(function: Any) -> Any:
        has_one = isinstance(function, partial) and "epsilon" in function.keywords
        return partial(function, epsilon=exact) if has_one else function

    return [
        replace(each, run=rebound(each.run), guarantee=rebound(each.guarantee)) if each.source else each
        for each in algorithms
    ]


def _algorithm(choice: Choice) -> Algorithm:
    if isinstance(found := choice.load() if isinstance(choice, RuleInFile) else choice, Algorithm):
        return found
    if isinstance(choice, str):
        if choice not in ALGORITHMS:
            raise unknown("algorithm", choice, ALGORITHMS)
        return ALGORITHMS[choice]
    if not callable(choice):
        raise InputError(f"an algorithm is a name or a function, not {quoted(choice)}")

    def run(case: Case, clock: Clock, seed: int) -> Answer:
        return _answer(case, choice(case.instance))

    return Algorithm(getattr(choice, "__name__", "own"), run, lambda case: True, lambda case: None)


def _answer(case: Case, returned: object) -> Answer:
    if isinstance(returned, Result):
        returned = returned.solution
    if isinstance(returned, Mapping):
        returned = solution_from_json(returned.get("solution", returned))
    if isinstance(returned, Schedule):
        return returned
    items = returned.order if isinstance(returned, Ordering) else fields.listed(returned, "its answer")
    ids = [fields.identifier(getattr(item, "id", item), "an entry of its order") for item in items]
    if isinstance(case.form, CoverForm):
        return Ordering(tuple(ids))
    listed = fields.distinct(ids, "its order repeats")
    for name in sorted(listed ^ case.index.keys()):
        raise InputError(f"its order {'names the unknown' if name in listed else 'leaves out'} job {quoted(name)}")
    order = [case.index[name] for name in ids]
    if case.is_shop:
        return case.shop.plan(order)
    if not case.network.is_one_machine_sum:
        return dispatch(case.network, order).order
    for job, possible in zip(order, case.held_back(order)):
        if job != possible:
            raise InputError(f"its order has job {quoted(case.ids[job])} before the jobs that it waits for")
    return [*order, *case.gates]

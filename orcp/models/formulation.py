"""What every formulation shares: hinted variables, an integer objective, and reading a plan back."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any, Generic, TypeVar

from ortools.sat.python import cp_model

from orcp.forms.incumbent import Form
from orcp.problems.clock import Clock

Flag = Any  # a CP-SAT literal, or True or False where the answer is known in advance
Term = Any  # a CP-SAT linear expression or an integer
Values = Sequence[int]  # a solution, by variable index
_Form = TypeVar("_Form", bound=Form)


class Formulation(ABC, Generic[_Form]):
    """A model of `form` whose every variable is hinted from `plan`.

    A model may start as a relaxation. Its bounds hold all the same, and `tighten` says whether it has
    learnt from a solution, in which case it is built and solved again.
    """

    name: str
    is_settled_by_its_lp = False  # then presolve only delays that LP, and a hint leads the search away from it
    model: cp_model.CpModel

    def __init__(self, form: _Form) -> None:
        self.form = form

    @abstractmethod
    def accepts(self) -> bool:
        """Whether the model is exact for this form."""

    @abstractmethod
    def size(self) -> int:
        """Roughly how many terms the model would have."""

    def suits(self) -> bool:
        """Whether it is the model of choice, unless an earlier one in the catalogue is."""
        return True

    def build(self, plan: Sequence[int], clock: Clock) -> cp_model.CpModel:
        self.model = cp_model.CpModel()
        self.model.minimize(self.write(plan, clock))
        return self.model

    @abstractmethod
    def write(self, plan: Sequence[int], clock: Clock) -> Term:
        """Add variables and constraints, and return the objective."""

    @abstractmethod
    def read(self, values: Values) -> list[int]:
        """A feasible plan; no worse than the model's solution, once nothing is left to tighten."""

    def tighten(self, values: Values) -> bool:
        return False

    def flag(self, hint: bool) -> Flag:
        variable = self.model.new_bool_var("")
        self.model.add_hint(variable, int(hint))
        return variable

    def integer(self, low: int, high: int, hint: int) -> cp_model.IntVar:
        variable = self.model.new_int_var(low, high, "")
        self.model.add_hint(variable, hint)
        return variable

    def some(self, flags: Iterable[Flag]) -> None:
        """At least one of the flags is true."""
        unknown = [flag for flag in flags if flag is not False]
        if not any(flag is True for flag in unknown):
            self.model.add_bool_or(unknown)

    def only_if_enough(self, flag: Flag, options: Sequence[Flag], need: int) -> None:
        """`flag` is true only if `need` of the options are."""
        if need == 1:
            self.some([negated(flag), *options])
        elif flag is not False:
            self.model.add(total((1, option) for option in options) >= need * flag)


def negated(flag: Flag) -> Flag:
    return not flag if isinstance(flag, bool) else ~flag


def holds(flag: Flag, values: Values) -> bool:
    if isinstance(flag, bool):
        return flag
    return bool(values[flag.index]) if flag.index >= 0 else not values[-flag.index - 1]


def total(terms: Iterable[tuple[int, Term]]) -> Term:
    """The sum of coefficient times term."""
    pairs = [(factor, int(term) if isinstance(term, bool) else term) for factor, term in terms if factor]
    return cp_model.LinearExpr.weighted_sum([term for _, term in pairs], [factor for factor, _ in pairs])

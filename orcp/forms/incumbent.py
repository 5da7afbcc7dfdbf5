"""The best plan and the best bound so far, shared by everything that works on one form."""

import threading
from collections.abc import Sequence

from orcp.forms.cover import CoverForm
from orcp.forms.network import Network
from orcp.forms.shop import ShopForm
from orcp.forms.timeline import follow
from orcp.problems.errors import SolverError
from orcp.problems.results import Proof

Form = Network | CoverForm | ShopForm


def value_of(form: Form, plan: Sequence[int]) -> int:
    """A plan is an order: of the elements, of the jobs by start time, or as `ShopForm` describes."""
    if not isinstance(form, Network):
        return form.value(plan)
    timeline = follow(form, plan)
    if not timeline.complete:
        raise SolverError("a plan breaks the precedence constraints")
    return timeline.value


def _value_if_feasible(form: Form, plan: Sequence[int], to_beat: int) -> int | None:
    if isinstance(form, Network):
        timeline = follow(form, plan)
        return timeline.value if timeline.complete else None
    if (value := form.value(plan)) >= to_beat:
        return value
    if isinstance(form, CoverForm):
        return value if form.completed(plan) == list(plan) else None
    return value if sorted(plan) == form.plan(range(form.size)) else None


class Incumbent:
    """Plans are valued here, in integers, so no engine's arithmetic is trusted for an upper bound."""

    def __init__(self, form: Form, plan: Sequence[int]) -> None:
        self.form = form
        self.plan = list(plan)
        self.value = value_of(form, plan)
        self.bound = 0
        self.proof: Proof = "certificate"
        self._lock = threading.Lock()

    @property
    def closed(self) -> bool:
        return self.bound >= self.value

    def offer(self, plan: Sequence[int]) -> None:
        """Raises ValueError if it is better than the incumbent only by being no plan at all."""
        if (value := _value_if_feasible(self.form, plan, self.value)) is None:
            raise ValueError("it offered an infeasible plan")
        with self._lock:
            if value < self.value:
                self.plan, self.value = list(plan), value
                self._check()

    def prove(self, bound: int, proof: Proof) -> None:
        with self._lock:
            if bound > self.bound:
                self.proof, self.bound = proof, bound
                self._check()

    def _check(self) -> None:
        if self.bound > self.value:
            raise SolverError(f"the {self.proof} bound {self.bound} exceeds a solution of value {self.value}")

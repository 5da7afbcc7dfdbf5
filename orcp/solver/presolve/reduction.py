"""What presolve returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from orcp.forms.incumbent import Form

Plans = Sequence[Sequence[int]]


@dataclass(frozen=True)
class Reduction:
    """The optimum is `offset` plus the optima of the parts. `restore` joins their plans into one no worse."""

    parts: Sequence[Form]
    restore: Callable[[Plans], list[int]]
    offset: int = 0


def unchanged(form: Form) -> Reduction:
    return Reduction([form], lambda plans: list(plans[0]))

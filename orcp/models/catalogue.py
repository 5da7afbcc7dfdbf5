"""Which formulation to use for which form."""

from typing import Any

from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Form
from orcp.forms.network import Network
from orcp.models.cover_ordering import CoverOrdering
from orcp.models.cumulative import Cumulative
from orcp.models.formulation import Formulation
from orcp.models.intervals import Intervals
from orcp.models.ordering import JobOrdering
from orcp.models.position import Position
from orcp.models.shop_intervals import ShopIntervals
from orcp.models.shop_ordering import ShopOrdering
from orcp.models.shop_position import ShopPosition
from orcp.models.time_indexed import TimeIndexed
from orcp.problems.clock import GaveUp

# CP-SAT reports bounds as floats and needs the sum of all domains to fit 64 bits.
_LARGEST_NUMBER = 2**48
_LARGEST_SUM = 2**61
_MOST_TERMS = 1_500_000


def formulations(form: Form) -> list[Formulation[Any]]:
    """Every formulation that is exact for this form, strongest first."""
    candidates: list[Formulation[Any]]
    if isinstance(form, Network):
        candidates = [JobOrdering(form), TimeIndexed(form), Cumulative(form), Intervals(form)]
    elif isinstance(form, CoverForm):
        candidates = [Position(form), CoverOrdering(form)]
    else:
        candidates = [ShopPosition(form), ShopOrdering(form), ShopIntervals(form)]
    return [candidate for candidate in candidates if candidate.accepts()]


def choose(form: Form) -> Formulation[Any]:
    if form.ceiling > _LARGEST_NUMBER or form.ceiling * form.size > _LARGEST_SUM:
        raise GaveUp("the numbers are too large for CP-SAT")
    for candidate in formulations(form):
        if candidate.suits() and candidate.size() <= _MOST_TERMS:
            return candidate
    raise GaveUp("the instance is too large for a CP-SAT model")

"""Routes for weighted sums on one machine."""

from orcp.forms.network import Network
from orcp.forms.standing import Form
from orcp.search.subsets.sequencing import SequencingSpace
from orcp.solver.engines import BEAM, Engines, Route

_BEAM_BEFORE_CPSAT = 512


def _is_searchable(form: Form) -> bool:
    return isinstance(form, Network) and SequencingSpace.accepts(form)


def _beam(engines: Engines) -> None:
    engines.search(BEAM if engines.options.threads > 1 else _BEAM_BEFORE_CPSAT)


ROUTES = (
    Route(
        lambda form: _is_searchable(form) and isinstance(form, Network) and form.is_sequencing,
        [_beam, Engines.both, Engines.search],
    ),
    Route(_is_searchable, [Engines.search, Engines.cpsat]),
)

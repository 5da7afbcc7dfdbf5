"""Routes for weighted sums on one machine."""

from orcp.forms.incumbent import Form
from orcp.forms.network import Network
from orcp.search.subsets.sequencing import SequencingSpace, is_one_sequence
from orcp.solver.engines import BEAM, Engines, Route

_BEAM_BEFORE_CPSAT = 512
_QUICK_STEPS = 35_000_000
_LARGEST_CEILING = 2**52  # the compiled bounds are floats


def _is_searchable(form: Form) -> bool:
    return isinstance(form, Network) and SequencingSpace.accepts(form)


def _has_dates(form: Form) -> bool:
    if not isinstance(form, Network) or not form.has_releases:
        return False
    return is_one_sequence(form) and form.ceiling < _LARGEST_CEILING


def _with_dates(engines: Engines) -> None:
    engines.compiled("orcp.search.releases.solving")


def _beam(engines: Engines) -> None:
    engines.search(BEAM if engines.options.threads > 1 else _BEAM_BEFORE_CPSAT)


ROUTES = (
    Route(
        lambda form: _is_searchable(form) and isinstance(form, Network) and form.is_sequencing,
        [_beam, Engines.both, Engines.search],
    ),
    Route(_has_dates, [lambda engines: engines.quick_search(_QUICK_STEPS), _with_dates, Engines.cpsat]),
    Route(_is_searchable, [Engines.search, Engines.cpsat]),
)

"""Which covers the compiled engines take. Beyond these limits a number could overflow, or the search is hopeless."""

from dataclasses import replace

from orcp.forms.cover import CoverForm

_EXACT = 2**52  # in 64-bit integers and in double precision alike
_MOST_ELEMENTS, _MOST_MEMBERSHIPS = 1000, 60_000
_BITS = 64


def is_exact_on(cover: CoverForm) -> bool:
    return bool(cover.members) and cover.ceiling * cover.size < _EXACT and cover.memberships <= _MOST_MEMBERSHIPS


def fits_plain(cover: CoverForm) -> bool:
    return cover.is_set_cover and cover.size <= _MOST_ELEMENTS and is_exact_on(cover)


def coarsened(cover: CoverForm) -> tuple[CoverForm, int]:
    """With costs counted in a larger unit, and rounded down, so that its numbers fit; and that unit."""
    unit = 1 + 2 * cover.ceiling * cover.size // _EXACT
    return replace(cover, cost=[cost // unit for cost in cover.cost]), unit


def fits_needs(cover: CoverForm) -> bool:
    return cover.has_unit_costs and 1 < cover.size <= _BITS and is_exact_on(cover)

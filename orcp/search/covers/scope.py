"""Which covers the compiled engines accept. This loads no numba."""

from dataclasses import replace

from orcp.forms.cover import CoverForm

_EXACT = 2**52  # whole numbers below it are exact in 64-bit integers and in double precision alike
_MASK_BITS = 64
LANE_ELEMENTS = 6  # whose subsets are the lanes of the pattern engine's vectors
_MOST_ELEMENTS = 1000  # a branch has a frame for each element, so its memory grows with the square
# The generalized engine's bounds are false unless its multipliers add up exactly in single precision. Rounding a weight
# up adds as much as (r + 1)^2 to them for a set of r <= 64 members, or 66.02 a membership, and `ScaledWeights` leaves
# room for 2^22: so this must stay below 63,500. In the set-cover engine it only keeps a floor's branch near 200 MB.
_MOST_MEMBERSHIPS = 60_000
_FINE_ENOUGH = 1000  # units in an average coarsened cost, so that rounding costs the bound about 0.1%


def set_cover_accepts(cover: CoverForm) -> bool:
    if not (cover.is_set_cover and _is_small(cover, _MOST_ELEMENTS)):
        return False
    if has_exact_numbers(cover):
        return True
    coarse, _ = coarsened(cover)
    return has_exact_numbers(coarse) and sum(coarse.cost) >= _FINE_ENOUGH * cover.size


def generalized_accepts(cover: CoverForm) -> bool:
    return cover.has_unit_costs and cover.size > 1 and _is_small(cover, _MASK_BITS) and has_exact_numbers(cover)


def patterns_accepts(cover: CoverForm) -> bool:
    """A set of elements is a mask without a sign."""
    return cover.size > LANE_ELEMENTS and _is_small(cover, _MASK_BITS - 1)


def has_exact_numbers(cover: CoverForm) -> bool:
    """No order costs more than the ceiling, and a saving adds up at most one such term for each element."""
    return cover.ceiling * cover.size < _EXACT


def coarsened(cover: CoverForm) -> tuple[CoverForm, int]:
    """With costs counted in a larger unit, and rounded down, so that its numbers fit; and that unit."""
    unit = 1 + 2 * cover.ceiling * cover.size // _EXACT
    return replace(cover, cost=[cost // unit for cost in cover.cost]), unit


def _is_small(cover: CoverForm, most_elements: int) -> bool:
    return cover.size <= most_elements and 0 < cover.memberships <= _MOST_MEMBERSHIPS

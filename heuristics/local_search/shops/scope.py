"""Which shops the annealer takes. This loads no numba."""

from orcp.forms.shop import ShopForm
from orcp.relaxations.shop_shares import lanes_of

_MOST_CELLS = 2_000_000


def accepts(shop: ShopForm) -> bool:
    return shop.size > 1 and shop.size * shop.ceiling < 2**60 and cells(shop) <= _MOST_CELLS


def cells(shop: ShopForm) -> int:
    """The size of each of its tables."""
    return shop.terms if shop.is_nonpreemptive else shop.size * len(lanes_of(shop))

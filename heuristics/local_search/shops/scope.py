"""Which shops the annealer takes. This loads no numba."""

from orcp.forms.shop import ShopForm
from orcp.relaxations.shop_shares import lanes_of

_MOST_CELLS = 4_000_000  # jobs times lanes


def accepts(shop: ShopForm) -> bool:
    return shop.size > 1 and shop.size * shop.ceiling < 2**60 and shop.size * len(lanes_of(shop)) <= _MOST_CELLS

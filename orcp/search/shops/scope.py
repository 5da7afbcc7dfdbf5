"""Which shops the bidirectional search takes. This loads no numba."""

from orcp.forms.shop import ShopForm

_MOST_JOBS = 500  # every layer builds tables over pairs of jobs, without a look at the clock
_MOST_CELLS = 10_000_000  # jobs times jobs times virtual machines: the work of one iteration for the shares
_SCALES = 2**8, 2**20  # the least and the most parts into which a unit of weight is cut


def accepts(shop: ShopForm) -> bool:
    return shop.size <= _MOST_JOBS and scale_for(shop) >= _SCALES[0] and _cells(shop) <= _MOST_CELLS


def scale_for(shop: ShopForm) -> int:
    """The price of a transition has fewer than size + 8 terms, none above 4 scaled ceilings, so it fits in 63 bits."""
    return min(_SCALES[1], 2**60 // ((shop.size + 8) * shop.ceiling))


def _cells(shop: ShopForm) -> int:
    return shop.size**2 * len(shop.virtual_machines)

"""Which forms each neighbourhood accepts. This loads no numba."""

from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Form
from orcp.forms.network import Network
from orcp.forms.shop import ShopForm

_LARGEST = 2**60  # a kernel adds up a few such numbers in 64 bits
_WIDEST_DRAW = 64  # ceilings: reinsertion looks ten temperatures ahead, and a temperature is at most six ceilings
_MOST_CELLS = 2_000_000  # of a shop's table, which Python fills without a look at the clock


def cover_ownership(form: Form) -> bool:
    """Numbers of any size will do, as it rounds them."""
    return isinstance(form, CoverForm) and form.is_set_cover and _has_a_paying_set(form)


def cover_reinsertion(form: Form) -> bool:
    return isinstance(form, CoverForm) and _WIDEST_DRAW * form.ceiling < _LARGEST and _has_a_paying_set(form)


def shop_order(form: Form) -> bool:
    if not isinstance(form, ShopForm) or form.is_nonpreemptive:
        return False
    return _shop_fits(form) and form.size * len(form.virtual_machines) <= _MOST_CELLS


def shop_sequences(form: Form) -> bool:
    return isinstance(form, ShopForm) and form.is_nonpreemptive and _shop_fits(form) and form.terms <= _MOST_CELLS


def machine_exchange(form: Form) -> bool:
    """In a draft with faults a job may end as late as size horizons, and the faults of all jobs are summed."""
    if not isinstance(form, Network) or not form.makespan:
        return False
    return 1 < form.machines < form.size and any(form.duration) and form.horizon * form.size**2 < _LARGEST


def job_order(form: Form) -> bool:
    return isinstance(form, Network) and form.is_one_machine_sum and form.size > 1 and form.ceiling < _LARGEST


def _has_a_paying_set(cover: CoverForm) -> bool:
    """One with a weight that elements without cost cannot cover. The temperatures are scaled to these."""
    sets = zip(cover.members, cover.need, cover.weight)
    return any(weight and sum(not cover.cost[member] for member in members) < need for members, need, weight in sets)


def _shop_fits(shop: ShopForm) -> bool:
    """`shop_order` stretches time by the number of jobs."""
    return shop.size > 1 and shop.size * shop.ceiling < _LARGEST

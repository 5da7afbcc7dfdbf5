"""Dominance among the jobs of a shop: pairs whose order is known."""

from dataclasses import replace
from itertools import combinations
from operator import le

from orcp.forms.shop import ShopForm

_MOST_JOBS = 200  # all pairs are compared in Python, before any clock is looked at


def with_dominance(shop: ShopForm) -> ShopForm:
    """A job that is as heavy as another, as short on every machine, and released with it, can go first."""
    if shop.is_nonpreemptive or shop.size > _MOST_JOBS:
        return shop
    order = sorted(range(shop.size), key=lambda job: (sum(shop.duration[job]), -shop.weight[job]))
    pairs = [
        (first, second)
        for first, second in combinations(order, 2)
        if shop.weight[first] >= shop.weight[second]
        and shop.release[first] == shop.release[second]
        and all(map(le, shop.duration[first], shop.duration[second]))
    ]
    return replace(shop, precedes=pairs)

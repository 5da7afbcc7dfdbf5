"""Vector instructions agree with numpy, for each element type and width."""

import numba
import numpy as np
import pytest

from orcp.compiled import vectors
from orcp.compiled.intrinsics import bit_count
from orcp.compiled.vectors import at_least, below, only, store, total, within


@pytest.mark.parametrize("kind", [vectors.FLOAT32X16, vectors.FLOAT32X8, vectors.INT64X8], ids=["f16", "f8", "i8"])
def test_each_instruction(kind):
    load, splat = kind.load, kind.splat

    @numba.njit
    def compute(table):
        one, other = load(table, 0), load(table, 1)
        store(table, 2, within(3 - one * other + splat(2), -20, other))
        store(table, 3, only(at_least(one, other), one))
        return total(one), bit_count(below(one, 1))

    table = kind.zeros(4)
    one, other = table[:2] = np.random.default_rng(0).integers(-9, 9, (2, kind.width))
    assert compute(table) == (one.sum(), (one < 1).sum())
    assert (table[2:] == [np.minimum(np.maximum(5 - one * other, -20), other), one * (one >= other)]).all()
    assert table.ctypes.data % 64 == 0

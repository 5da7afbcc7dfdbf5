"""Sixteen single-precision numbers that kernels compute with at once. LLVM lowers them to any processor.

Whole numbers below 2^24 add up exactly in this precision, which is how bounds built from lanes stay true.
"""

import operator
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from orcp.compiled.kernels import Array, inner

WIDTH = 16
_VECTOR, _INDEX = ir.VectorType(ir.FloatType(), WIDTH), ir.IntType(32)


class Lanes(Protocol):
    """A plain number on either side of an operator stands in every lane."""

    def __add__(self, other: "Lanes | float") -> "Lanes": ...
    def __sub__(self, other: "Lanes | float") -> "Lanes": ...
    def __rsub__(self, other: float) -> "Lanes": ...
    def __mul__(self, other: "Lanes | float") -> "Lanes": ...


class _LanesType(types.Type):  # type: ignore[misc]
    pass


_LANES = _LanesType("Lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def rows(*shape: int) -> Array:
    """Zeros with a last axis of lanes, each row on one cache line."""
    size = int(np.prod(shape)) * WIDTH
    room = np.zeros(size + WIDTH, np.float32)
    first = -room.ctypes.data % 64 // 4
    return room[first : first + size].reshape(*shape, WIDTH)


def _vector(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if kind == _LANES:
        return value
    first = builder.insert_element(_VECTOR(None), context.cast(builder, value, kind, types.float32), _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, WIDTH)(None))


def _lanewise(emit: Callable[..., Any]) -> Callable[..., Any]:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *(_vector(context, builder, *each) for each in zip(signature.args, values)))

    return lower


def _binary(emit: Callable[..., Any], result: Any = _LANES) -> Any:
    return intrinsic(lambda _, one, other: (result(one, other), _lanewise(emit)))


def _define(operation: Callable[..., Any], instruction: str) -> None:
    type_callable(operation)(lambda _: lambda one, other: _LANES if _LANES in (one, other) else None)
    for kinds in (_LANES, _LANES), (_LANES, types.Number), (types.Number, _LANES):
        lower_builtin(operation, *kinds)(_lanewise(lambda builder, *both: getattr(builder, instruction)(*both)))


for _name in ("add", "sub", "mul"):
    _define(getattr(operator, _name), f"f{_name}")
    _define(getattr(operator, f"i{_name}"), f"f{_name}")


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    row = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [row])


def _holds_rows(array: Any) -> bool:
    return bool(array.dtype == types.float32 and array.ndim == 2 and array.layout == "C")


def _load(_: Any, array: Any, row: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=4)

    return (_LANES(array, row), lower) if _holds_rows(array) else None


def _store(_: Any, array: Any, row: Any, value: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = _vector(context, builder, value, values[2])
        builder.store(vector, _address(context, builder, signature, values), align=4)
        return context.get_dummy_value()

    return (types.none(array, row, value), lower) if _holds_rows(array) else None


def _bits(builder: Any, flags: Any) -> Any:
    return builder.zext(builder.bitcast(flags, ir.IntType(WIDTH)), ir.IntType(64))


def _only(_: Any, bits: Any, value: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        flags = builder.bitcast(builder.trunc(values[0], ir.IntType(WIDTH)), ir.VectorType(ir.IntType(1), WIDTH))
        return builder.select(flags, _vector(context, builder, value, values[1]), _VECTOR(None))

    return _LANES(types.int64, value), lower


def _sum(builder: Any, vector: Any) -> Any:
    for half in (8, 4, 2, 1):
        partners = ir.VectorType(_INDEX, WIDTH)([lane ^ half for lane in range(WIDTH)])
        vector = builder.fadd(vector, builder.shuffle_vector(vector, vector, partners))
    return builder.extract_element(vector, _INDEX(0))


Operand = Lanes | float
load: Callable[[Array, int], Lanes] = intrinsic(_load)
store: Callable[[Array, int, Operand], None] = intrinsic(_store)
spread: Callable[[float], Lanes] = intrinsic(lambda _, value: (_LANES(value), _lanewise(lambda _, vector: vector)))
larger: Callable[[Operand, Operand], Lanes] = _binary(lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))
smaller: Callable[[Operand, Operand], Lanes] = _binary(lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))
# A bit for each lane in which the first is at least the second.
at_least: Callable[[Operand, Operand], int] = _binary(lambda b, x, y: _bits(b, b.fcmp_ordered(">=", x, y)), types.int64)
# The value in the lanes whose bit is set, and 0 in the others.
only: Callable[[int, Operand], Lanes] = intrinsic(_only)
total: Callable[[Lanes], float] = intrinsic(lambda _, value: (types.float32(value), _lanewise(_sum)))


@inner
def within(value: Lanes, low: Operand, high: Operand) -> Lanes:
    return smaller(larger(value, low), high)


@inner
def whole(value: Lanes) -> Lanes:
    """Rounded, for magnitudes up to 2^22: beside so large a number there is no room for a fraction."""
    return value + 1.5 * 2**23 - 1.5 * 2**23

"""SIMD vectors as values in a kernel, by element type and width. LLVM lowers them to any processor.

Numba vectorises plain loops too, but over a few dozen entries their preamble and remainder cost more than the work.
A vector's entries are its *lanes*. A plain number beside a vector stands in every lane.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from orcp.compiled.kernels import Array, inner

_INDEX, _BITS = ir.IntType(32), ir.IntType(64)
_CACHE_LINE = 64  # bytes


class Vector(Protocol):
    def __add__(self, other: "Vector | float") -> "Vector": ...
    def __sub__(self, other: "Vector | float") -> "Vector": ...
    def __rsub__(self, other: float) -> "Vector": ...
    def __mul__(self, other: "Vector | float") -> "Vector": ...


Operand = Vector | float


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any, width: int) -> None:
        self.element, self.width, self.is_float = element, width, isinstance(element, types.Float)
        super().__init__(f"orcp.vector({element} x {width})")

    def holds(self, array: Any) -> bool:
        return bool(array.dtype == self.element and array.layout == "C")


@register_model(_VectorType)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _VectorType) -> None:
        super().__init__(manager, kind, ir.VectorType(manager[kind.element].get_value_type(), kind.width))


class Vectors:
    """One element type and width. Only `load` and `splat` need to be told it: all else follows from the operands."""

    def __init__(self, dtype: type, width: int) -> None:
        self.dtype, self.width, kind = np.dtype(dtype), width, _VectorType(from_dtype(np.dtype(dtype)), width)

        def load(_: Any, array: Any, number: Any) -> Any:
            def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
                return builder.load(_address(context, builder, kind, array, *values), align=self.dtype.itemsize)

            return (kind(array, types.intp), emit) if kind.holds(array) else None

        def splat(_: Any, number: Any) -> Any:
            return kind(number), lambda context, builder, _, values: _as_vector(context, builder, kind, number, *values)

        # An array counts as a row of vectors, so in a table with `width` columns the number is that of a row.
        self.load: Callable[[Array, int], Vector] = intrinsic(load)
        self.splat: Callable[[float], Vector] = intrinsic(splat)

    def zeros(self, *shape: int) -> Array:
        """With one more axis, for the lanes."""
        return aligned_zeros((*shape, self.width), self.dtype)


def aligned_zeros(shape: tuple[int, ...], dtype: np.dtype[Any]) -> Array:
    """No vector in it straddles two cache lines."""
    size = math.prod(shape)
    room = np.zeros(size + _CACHE_LINE // dtype.itemsize, dtype)
    first = -room.ctypes.data % _CACHE_LINE // dtype.itemsize
    return room[first : first + size].reshape(shape)


def aligned(numbers: Array) -> Array:
    copy = aligned_zeros(numbers.shape, numbers.dtype)
    copy[...] = numbers
    return copy


def _address(context: Any, builder: Any, kind: _VectorType, array_type: Any, array: Any, number: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.gep(builder.bitcast(data, context.get_value_type(kind).as_pointer()), [number])


def _as_vector(context: Any, builder: Any, kind: _VectorType, given: Any, value: Any) -> Any:
    if given == kind:
        return value
    number = context.cast(builder, value, given, kind.element)
    first = builder.insert_element(context.get_value_type(kind)(None), number, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, kind.width)(None))


def _kind_among(*operands: Any) -> Any:
    """None unless the operands are vectors of one kind, and numbers."""
    kinds = {operand for operand in operands if not isinstance(operand, types.Number)}
    return kinds.pop() if len(kinds) == 1 and isinstance(next(iter(kinds)), _VectorType) else None


def _lanewise(instruction: Callable[..., Any]) -> Callable[..., Any]:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = _kind_among(*signature.args)
        vectors = (_as_vector(context, builder, kind, *operand) for operand in zip(signature.args, values))
        return instruction(builder, kind, *vectors)

    return emit


def _define(operation: Callable[..., Any], name: str) -> None:
    def instruction(builder: Any, kind: _VectorType, one: Any, other: Any) -> Any:
        return getattr(builder, f"f{name}" if kind.is_float else name)(one, other)

    type_callable(operation)(lambda _: lambda one, other: _kind_among(one, other))
    for operands in (_VectorType, _VectorType), (_VectorType, types.Number), (types.Number, _VectorType):
        lower_builtin(operation, *operands)(_lanewise(instruction))


for _name in "add", "sub", "mul":
    _define(getattr(operator, _name), _name)
    _define(getattr(operator, f"i{_name}"), _name)


def _compared(builder: Any, kind: _VectorType, relation: str, one: Any, other: Any) -> Any:
    return (builder.fcmp_ordered if kind.is_float else builder.icmp_signed)(relation, one, other)


def _choice(relation: str) -> Any:
    def instruction(builder: Any, kind: _VectorType, one: Any, other: Any) -> Any:
        return builder.select(_compared(builder, kind, relation, one, other), one, other)

    return intrinsic(lambda _, one, other: (_kind_among(one, other)(one, other), _lanewise(instruction)))


def _mask(relation: str) -> Any:
    def instruction(builder: Any, kind: _VectorType, one: Any, other: Any) -> Any:
        flags = _compared(builder, kind, relation, one, other)
        return builder.zext(builder.bitcast(flags, ir.IntType(kind.width)), _BITS)

    return intrinsic(lambda _, one, other: (types.int64(one, other), _lanewise(instruction)))


def _store(_: Any, array: Any, number: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, vector, array, *values[:2])
        builder.store(values[2], address, align=vector.element.bitwidth // 8)
        return context.get_dummy_value()

    is_valid = isinstance(vector, _VectorType) and vector.holds(array)
    return (types.none(array, types.intp, vector), emit) if is_valid else None


def _only(_: Any, bits: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        flags = builder.trunc(values[0], ir.IntType(vector.width))
        chosen = builder.bitcast(flags, ir.VectorType(ir.IntType(1), vector.width))
        return builder.select(chosen, values[1], values[1].type(None))

    return vector(types.int64, vector), emit


def _sum(builder: Any, kind: _VectorType, vector: Any) -> Any:
    distance = kind.width
    while distance := distance // 2:
        partners = ir.VectorType(_INDEX, kind.width)([lane ^ distance for lane in range(kind.width)])
        vector = (builder.fadd if kind.is_float else builder.add)(
            vector, builder.shuffle_vector(vector, vector, partners)
        )
    return builder.extract_element(vector, _INDEX(0))


store: Callable[[Array, int, Vector], None] = intrinsic(_store)
larger: Callable[[Operand, Operand], Vector] = _choice(">")
smaller: Callable[[Operand, Operand], Vector] = _choice("<")
# A bit for each lane in which the relation holds.
at_least: Callable[[Operand, Operand], int] = _mask(">=")
below: Callable[[Operand, Operand], int] = _mask("<")
# The vector in the lanes whose bit is set, and 0 in the others.
only: Callable[[int, Vector], Vector] = intrinsic(_only)
total: Callable[[Vector], float] = intrinsic(lambda _, vector: (vector.element(vector), _lanewise(_sum)))


@inner
def within(value: Vector, low: Operand, high: Operand) -> Vector:
    return smaller(larger(value, low), high)


@inner
def rounded(value: Vector) -> Vector:
    """For single precision, and magnitudes up to 2^22: beside so large a number there is no room for a fraction."""
    return value + 1.5 * 2**23 - 1.5 * 2**23


FLOAT32X16, FLOAT32X8, INT64X8 = Vectors(np.float32, 16), Vectors(np.float32, 8), Vectors(np.int64, 8)

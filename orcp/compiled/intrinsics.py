"""Single machine instructions that numba lacks. The vector instructions are in `vectors.py`."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.cpython.unsafe import numbers
from numba.extending import intrinsic

from orcp.compiled.kernels import Array

_FOR_READING, _INTO_EVERY_CACHE, _DATA = 0, 3, 1


def _shared_read(_: Any, cell: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load_atomic(context.make_array(cell)(context, builder, values[0]).data, "monotonic", 8)

    return (types.int64(cell), emit) if cell.dtype == types.int64 else None


def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(array)(context, builder, values[0]).data
        address = builder.bitcast(builder.gep(data, [values[1]]), ir.IntType(8).as_pointer())
        hints = [ir.IntType(32)(hint) for hint in (_FOR_READING, _INTO_EVERY_CACHE, _DATA)]
        kind = ir.FunctionType(ir.VoidType(), [address.type, *(hint.type for hint in hints)])
        builder.call(builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind), [address, *hints])
        return context.get_dummy_value()

    return types.void(array, types.int64), emit


def _bit_count(_: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, signature, values: builder.ctpop(values[0])


# cell[0] of an int64 array that another thread writes. A plain read could be moved out of its loop.
shared_read: Callable[[Array], int] = intrinsic(_shared_read)
# Asks for an entry of the flattened array before it is needed. It is harmless if the index is out of range.
prefetch: Callable[[Array, int], None] = intrinsic(_prefetch)
bit_count: Callable[[int], int] = intrinsic(_bit_count)
trailing_zeros: Callable[[int], int] = numbers.trailing_zeros

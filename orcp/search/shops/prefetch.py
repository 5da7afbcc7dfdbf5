"""Asking for memory before it is needed. A processor that cannot do so ignores the request."""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic

from orcp.compiled.kernels import Array

_FOR_READING, _INTO_EVERY_CACHE, _DATA = 0, 3, 1


def _prefetch(context: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), ir.IntType(8).as_pointer())
        hints = [ir.IntType(32)(hint) for hint in (_FOR_READING, _INTO_EVERY_CACHE, _DATA)]
        kind = ir.FunctionType(ir.VoidType(), [address.type, *(hint.type for hint in hints)])
        builder.call(builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind), [address, *hints])
        return context.get_dummy_value()

    return numba.void(array, numba.int64), emit


# Takes an index into the flattened array, and is harmless if that is out of range.
prefetch: Callable[[Array, int], None] = intrinsic(_prefetch)

"""Eight floats as one value in a kernel. LLVM turns them into whatever vector instructions the processor has."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from orcp.compiled.kernels import Array

WIDTH = 8
Vector = Any
_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_TABLE = types.Array(types.float32, 2, "C")  # with WIDTH columns


class _VectorType(types.Type):  # type: ignore[misc]
    """Numba finds a type's layout by its class."""


_VECTOR = _VectorType("cover_prices.vector")
register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))


def _row_address(context: Any, builder: Any, table: Any, row: Any) -> Any:
    data = context.make_array(_TABLE)(context, builder, table).data
    return builder.gep(builder.bitcast(data, _FLOATS.as_pointer()), [row])


def _read(context: Any, table: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_row_address(context, builder, *arguments), align=4)

    return _VECTOR(_TABLE, types.intp), emit


def _write(context: Any, table: Any, row: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _row_address(context, builder, *arguments[:2]), align=4)

    return types.void(_TABLE, types.intp, _VECTOR), emit


def _repeated(context: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.Constant(_FLOATS, None)
        for lane in range(WIDTH):
            vector = builder.insert_element(vector, arguments[0], ir.IntType(32)(lane))
        return vector

    return _VECTOR(types.float32), emit


def _clipped(context: Any, vector: Any, low: Any, high: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, low, high = arguments
        raised = builder.select(builder.fcmp_ordered(">", vector, low), vector, low)
        return builder.select(builder.fcmp_ordered("<", raised, high), raised, high)

    return _VECTOR(_VECTOR, _VECTOR, _VECTOR), emit


def _define(operation: Callable[[Any, Any], Any], instruction: str) -> None:
    type_callable(operation)(lambda context: lambda one, other: _VECTOR if one == other == _VECTOR else None)
    lower_builtin(operation, _VECTOR, _VECTOR)(
        lambda context, builder, signature, arguments: getattr(builder, instruction)(*arguments)
    )


read: Callable[[Array, int], Vector] = intrinsic(_read)
write: Callable[[Array, int, Vector], None] = intrinsic(_write)
repeated: Callable[[float], Vector] = intrinsic(_repeated)
clipped: Callable[[Vector, Vector, Vector], Vector] = intrinsic(_clipped)
_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")

"""Eight integers at a time, as one value in a kernel. LLVM lowers them to whatever vectors the processor has.

Plain loops are vectorised too, but over a few dozen entries their preamble and remainder cost more than the work.
"""

from collections.abc import Callable
from typing import Any, NewType

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic, models, register_model

from orcp.compiled.kernels import Array

BLOCK = 8
Block = NewType("Block", object)
_VECTOR = ir.VectorType(ir.IntType(64), BLOCK)


class _BlockType(numba.types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="OrcpShopBlock")


_BLOCK = _BlockType()
register_model(_BlockType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def aligned(numbers: Array) -> Array:
    """A copy in which no block straddles two cache lines."""
    room = np.empty(numbers.size + BLOCK, np.int64)
    first = -room.ctypes.data // room.itemsize % BLOCK
    copy = room[first : first + numbers.size].reshape(numbers.shape)
    copy[...] = numbers
    return copy


def _address(context: Any, builder: Any, array: Any, value: Any, index: Any) -> Any:
    data = context.make_array(array)(context, builder, value).data
    return builder.bitcast(builder.gep(data, [index]), _VECTOR.as_pointer())


def _load(context: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, *arguments), align=8)

    return (_BLOCK(array, numba.int64), emit) if array.dtype == numba.int64 and array.layout == "C" else None


def _store(context: Any, array: Any, index: Any, block: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, array, *arguments[:2]), align=8)
        return context.get_dummy_value()

    return (
        (numba.void(array, numba.int64, _BLOCK), emit) if array.dtype == numba.int64 and array.layout == "C" else None
    )


def _repeated(context: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_VECTOR(None), arguments[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), BLOCK)(None))

    return _BLOCK(numba.int64), emit


def _binary(operation: Callable[[Any, Any, Any], Any], result: Any = _BLOCK) -> Any:
    def typed(context: Any, left: Any, right: Any) -> Any:
        return result(_BLOCK, _BLOCK), lambda context, builder, signature, arguments: operation(builder, *arguments)

    return intrinsic(typed)


def _larger(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.icmp_signed(">", left, right), left, right)


def _bits_below(builder: Any, left: Any, right: Any) -> Any:
    bits = ir.Constant(_VECTOR, [1 << entry for entry in range(BLOCK)])
    chosen = builder.select(builder.icmp_signed("<", left, right), bits, _VECTOR(None))
    kind = ir.FunctionType(ir.IntType(64), [_VECTOR])
    return builder.call(builder.module.declare_intrinsic(f"llvm.vector.reduce.or.v{BLOCK}i64", (), kind), [chosen])


# Both take an index into the flattened array.
load: Callable[[Array, int], Block] = intrinsic(_load)
store: Callable[[Array, int, Block], None] = intrinsic(_store)
repeated: Callable[[int], Block] = intrinsic(_repeated)
plus: Callable[[Block, Block], Block] = _binary(ir.IRBuilder.add)
minus: Callable[[Block, Block], Block] = _binary(ir.IRBuilder.sub)
times: Callable[[Block, Block], Block] = _binary(ir.IRBuilder.mul)
larger: Callable[[Block, Block], Block] = _binary(_larger)
# A bit for each entry in which the first block is less than the second.
bits_below: Callable[[Block, Block], int] = _binary(_bits_below, numba.int64)

"""How a function becomes a kernel, and the few things that all kernels need."""

import inspect
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import intrinsic
from numpy.typing import NDArray

from orcp.compiled.cache import folder_for

Array = NDArray[Any]
_Function = TypeVar("_Function", bound=Callable[..., Any])
_settings = threading.Lock()


def _compiled(function: _Function, **options: object) -> _Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    if folder := folder_for(Path(inspect.getfile(function)).parent):
        with _settings:  # numba's setting is global, and the user's own kernels must not see ours
            theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
            try:
                dispatcher.enable_caching()
            finally:
                numba.config.CACHE_DIR = theirs
    return cast(_Function, dispatcher)


def kernel(function: _Function) -> _Function:
    """Runs without the interpreter lock. It cannot allocate, so it counts no references and its memory is known."""
    return _compiled(function, _nrt=False)


def inner(function: _Function) -> _Function:
    """A kernel that only kernels call. It gets no wrapper for Python, and so compiles much sooner."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
    return cast(_Function, numba.njit(error_model="numpy", **options)(function))


def _shared_read(context: Any, cell: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(cell)(context, builder, arguments[0]).data
        return builder.load_atomic(data, "monotonic", 8)

    return (numba.int64(cell), emit) if cell.dtype == numba.int64 else None


def _shared_add(context: Any, cell: Any, amount: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(cell)(context, builder, arguments[0]).data
        return builder.atomic_rmw("add", data, arguments[1], "monotonic")

    return (numba.int64(cell, numba.int64), emit) if cell.dtype == numba.int64 else None


# cell[0] of an int64 array that another thread writes. A plain read could be moved out of its loop.
shared_read: Callable[[Array], int] = intrinsic(_shared_read)
# Adds to cell[0] in one step, and returns what it held before.
shared_add: Callable[[Array, int], int] = intrinsic(_shared_add)


def random_state(seed: int) -> Array:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64) | np.uint64(1)


@inner
def random_bits(state: Array) -> int:
    """63 of them, by Marsaglia's xorshift with a final multiplication."""
    value = state[0]
    value ^= value >> np.uint64(12)
    value ^= value << np.uint64(25)
    value ^= value >> np.uint64(27)
    state[0] = value
    return int(np.int64(value * np.uint64(0x2545F4914F6CDD1D) >> np.uint64(1)))


@inner
def random_below(state: Array, count: int) -> int:
    """`count` must be below 2^31."""
    return (random_bits(state) >> 31) * count >> 32


@inner
def random_unit(state: Array) -> float:
    """Above 0, and at most 1."""
    return ((random_bits(state) >> 10) + 1) * 2.0**-53

"""How a function becomes a kernel, and the few things that all kernels need."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from orcp.compiled.saved_kernels import SavedKernel
from orcp.problems.clock import GaveUp

if numba.config.DISABLE_JIT:  # kernels rely on machine instructions, and on integers that wrap
    raise GaveUp("the compiled engines are off, as NUMBA_DISABLE_JIT is set")

Array = NDArray[Any]
_Function = TypeVar("_Function", bound=Callable[..., Any])
_INNER = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
# Casts that keep a kernel's arithmetic in single precision, and its indices free of a test for a negative.
single: Callable[[Any], Any] = np.float32
unsigned: Callable[[Any], Any] = np.uint32


def kernel(function: _Function) -> _Function:
    """Runs without the interpreter lock. It cannot allocate, so it counts no references and its memory is known."""
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False)(function)
    dispatcher._cache = SavedKernel(function)
    return cast(_Function, dispatcher)


def inner(function: _Function) -> _Function:
    """A kernel that only kernels call. It gets no wrapper for Python, and so compiles much sooner."""
    return cast(_Function, numba.njit(error_model="numpy", **_INNER)(function))


def approximate(function: _Function) -> _Function:
    """An inner kernel whose sums of floats may be reordered, and so vectorised. No bound may rest on it."""
    return cast(_Function, numba.njit(error_model="numpy", fastmath=True, **_INNER)(function))


def inline(function: _Function) -> _Function:
    """Pasted into each caller before types are inferred. Only such a function can return a view of an array."""
    return cast(_Function, numba.njit(inline="always")(function))


@inline
def row(lists: Any, number: int) -> Array:
    """One list of a `Rows`."""
    found: Array = lists.entry[lists.start[number] : lists.start[number + 1]]
    return found


def zeros(names: str, *shape: int, dtype: type = np.int64) -> dict[str, Any]:
    """Keyword arguments: a new array for each of the names."""
    return {name: np.zeros(shape, dtype) for name in names.split()}


@inner
def hashed(digest: np.uint64, word: int) -> np.uint64:
    """A digest with one more word, by Fibonacci hashing. Its high bits are the best mixed."""
    return (digest ^ (digest >> np.uint64(29)) ^ np.uint64(word)) * np.uint64(0x9E3779B97F4A7C15)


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

"""Numba's side of the cache. Numba's own goes by paths and dates, trusts what it reads, and fails on a full disk."""

import inspect
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from orcp.compiled import cache
from orcp.compiled.keys import key_for

used: set[str] = set()  # the entries of all kernels that this process has called


class SavedKernel(NullCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        self._name, self._source = f"{function.__module__}.{function.__name__}", Path(inspect.getfile(function))

    def _entry(self, signature: Any) -> str:
        arguments = getattr(signature, "args", signature)
        used.add(entry := f"{self._name}-{key_for(self._source, str(arguments))}.kernel")
        return entry

    def load_overload(self, signature: Any, context: Any) -> Any:
        """None makes numba compile."""
        if (content := cache.read(self._entry(signature))) is None:
            return None
        context.refresh()
        return CompileResult._rebuild(context, *pickle.loads(content))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        cache.write(self._entry(signature), dumps(compiled._reduce()))

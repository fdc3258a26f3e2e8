"""Compile kernels with numba."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from mgcore.cache_folder import cache_folder

if not numba.config.CACHE_DIR and cache_folder():  # left alone, numba writes beside the source
    numba.config.CACHE_DIR = str(cache_folder())

# Kernels get finite numbers only. Reordering sums is left off, so that a design's result does not
# depend on its place in a batch.
FAST_MATH = {"nnan", "ninf", "nsz", "contract"}
_OPTIONS = {"nogil": True, "fastmath": FAST_MATH, "error_model": "numpy"}

# numba's cache watches only a kernel's own file, so its name carries a mark of the shared rules.
_ENGINE = ("hour", "lanes", "sources", "vintages", "ageing", "block", "grid_hour", "grid_kernel")
_SHARED = (*(f"engine/{name}" for name in _ENGINE), "project/parts", "hours", "wires/ground")
_RULES_MARK = f"_{zlib.crc32(b''.join((Path(__file__).parent / f'{name}.py').read_bytes() for name in _SHARED)):x}"


class _Cache(FunctionCache):
    """numba's own cache first imports the whole compiler, which takes ten times as long as loading a kernel."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(AttributeError, OSError):  # numba does not document these two, and may rename them
            rtsys.initialize(target_context)
            return self._load_overload(sig, target_context)
        return super().load_overload(sig, target_context)


def kernel(function: Callable[..., Any], **options: Any) -> Any:
    """Compile on first use, and keep the result on disk where there is a place to write."""
    function.__qualname__ += _RULES_MARK
    compiled = numba.njit(**_OPTIONS, **options)(function)
    if numba.config.CACHE_DIR:
        with suppress(RuntimeError):
            compiled._cache = _Cache(function)
    return compiled


def bare(function: Callable[..., Any]) -> Any:
    """A kernel that makes no arrays. It does without reference counts, which slow down many small calls."""
    return kernel(function, _nrt=False)


def inlined(function: Callable[..., Any]) -> Any:
    """A rule for kernels to share. Keep it in their own file or in one of `_SHARED`, or the cache goes stale."""
    return numba.njit(inline="always", **_OPTIONS)(function)


def formula(function: Callable[..., Any]) -> Any:
    """Like `inlined`, for a rule that takes no array. It is compiled once for all its callers, which is quicker."""
    return numba.njit(forceinline=True, **_OPTIONS)(function)


def routine(function: Callable[..., Any]) -> Any:
    """Like `formula`, for a step that takes arrays and makes none. Long ones compile far sooner than if `inlined`."""
    return numba.njit(forceinline=True, _nrt=False, **_OPTIONS)(function)

"""Compiling with Numba, where a cache that is missing, unwritable or damaged costs time and nothing else."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar, cast

from numba import config, njit
from numba.core.caching import FunctionCache, NullCache

from verify.runtime.cache import private_folder, user_cache

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F, **options: object) -> F:
    """As `njit(cache=True, **options)`, which raises whenever it cannot use its cache."""
    dispatcher = njit(**options)(function)
    dispatcher._cache = _Forgiving(_cache_for(function))
    return cast(F, dispatcher)


def _cache_for(function: Callable[..., Any]) -> Any:
    # With no home, Numba would make a folder named ~ in the current one.
    if config.CACHE_DIR or user_cache():
        with suppress(RuntimeError, ValueError, OSError):
            return FunctionCache(function)
    chosen = config.CACHE_DIR
    try:
        config.CACHE_DIR = str(private_folder())
        return FunctionCache(function)
    except (RuntimeError, ValueError, OSError):
        return NullCache()
    finally:
        config.CACHE_DIR = chosen


class _Forgiving:
    """One of Numba's caches, for which any failure is a miss. A damaged pickle can raise anything."""

    def __init__(self, inner: Any) -> None:
        self.inner = inner

    def __getattr__(self, name: str) -> Any:
        return getattr(self.inner, name)

    def load_overload(self, *arguments: Any) -> Any:
        found = None
        try:
            found = self.inner.load_overload(*arguments)
        except Exception:
            with suppress(OSError):
                self.inner.flush()  # A new index lets the next save mend the cache.
        if found is None:
            _announce()
        return found

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            self.inner.save_overload(*arguments)


@cache
def _announce() -> None:
    if os.isatty(2):  # Under a progress bar, sys.stderr is a proxy that may deny being a terminal.
        print("compiling the search kernel; any budget starts after that", file=sys.stderr)

"""Compiling with Numba, where a cache that is missing, unwritable or damaged costs time and nothing else."""

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar, cast

from numba import config, njit, typeof
from numba.core import event

from verify.runtime.cache import private_folder, user_cache

F = TypeVar("F", bound=Callable[..., Any])


def compiled_and_cached(function: F, example: Sequence[object], **options: object) -> F:
    """The function, ready for arguments like `example`. What it calls is cached with it.

    The kernel calls this once, on import. `njit(cache=True)` alone raises whenever it cannot use its cache.
    """
    types = tuple(map(typeof, example))
    with event.install_listener("numba:compile", _Announcer()):
        # A damaged pickle can raise anything, and what cannot be saved is still compiled.
        with suppress(Exception):
            dispatcher = _with_a_cache(function, options)
            with suppress(Exception):
                dispatcher.compile(types)
            if not dispatcher.signatures:
                dispatcher.recompile()  # It empties the cache, so that the next save mends that.
                dispatcher.compile(types)
            return cast(F, dispatcher)
        return cast(F, njit(types, **options)(function))


def _with_a_cache(function: Callable[..., Any], options: dict[str, object]) -> Any:
    # With no home, Numba would make a folder named ~ in the current one.
    if config.CACHE_DIR or user_cache():
        with suppress(RuntimeError, ValueError, OSError):
            return njit(cache=True, **options)(function)
    chosen, config.CACHE_DIR = config.CACHE_DIR, str(private_folder())
    try:
        return njit(cache=True, **options)(function)
    finally:
        config.CACHE_DIR = chosen


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        _announce()

    def on_end(self, _: object) -> None:
        pass


@cache
def _announce() -> None:
    if os.isatty(2):  # Under a progress bar, sys.stderr is a proxy that may deny being a terminal.
        print("compiling the search kernel; any budget starts after that", file=sys.stderr)

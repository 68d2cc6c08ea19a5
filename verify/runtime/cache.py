"""Where compiled code is kept between runs."""

import atexit
import os
import shutil
import stat
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path


def user_cache() -> Path | None:
    """Our folder in the user's cache, which may not exist or be writable. None if there is no home."""
    if chosen := os.environ.get("XDG_CACHE_HOME"):
        return Path(chosen, "setverify").absolute()
    home = Path(os.path.expanduser("~"))
    return home / ".cache" / "setverify" if home.is_absolute() else None


def private_folder() -> Path:
    """A temporary folder that only this user can enter. Raises `OSError` if there can be none.

    Its name is fixed, so that workers and later runs find what was built. What it holds gets executed, so
    if the name is taken by anything that somebody else could have filled, a new folder serves instead.
    """
    folder = Path(tempfile.gettempdir(), f"setverify-{os.geteuid()}")
    with suppress(OSError):
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        if stat.S_ISDIR(found.st_mode) and found.st_uid == os.geteuid() and found.st_mode & 0o777 == 0o700:
            return folder
    return _throwaway_folder(folder.parent)


@cache
def _throwaway_folder(parent: Path) -> Path:
    folder = tempfile.mkdtemp(prefix="setverify-", dir=parent)
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)

"""Files that the toolkit writes: each is replaced whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from propagators.model import InputError


def check_writable(path: Path, reading: Iterable[str] = ()) -> None:
    """Refuse now, and not after a long run, a file that could not be written, or that the run reads."""
    target = Path(os.path.realpath(path))
    if any(target == Path(os.path.realpath(source)) for source in reading):
        raise InputError(f"{path}: is an input of this run, and would be overwritten")
    if target.is_dir():
        raise InputError(f"{path}: cannot be written: it is a folder")
    if not target.parent.is_dir() and not path.exists():
        raise InputError(f"{path}: cannot be written: there is no folder {path.parent}")
    if not os.access(path if path.exists() else target.parent, os.W_OK):
        raise InputError(f"{path}: cannot be written: permission denied")


def write_whole(path: Path, text: str, make_folder: bool = False) -> None:
    data = text.encode(errors="backslashreplace")
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".setverify-{secrets.token_hex(6)}.tmp")
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # A pipe or a device is written to, never replaced.
            return
        if make_folder:
            target.parent.mkdir(parents=True, exist_ok=True)
        try:
            scratch.write_bytes(data)
            if target.exists():
                shutil.copymode(target, scratch)
            os.replace(scratch, target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None

"""Files that the toolkit writes: replaced whole or not at all, and marked with their format."""

import os
import secrets
import shutil
from pathlib import Path

from propagators.model import InputError
from propagators.model.errors import excerpt


def check_writable(path: Path) -> None:
    """Refuse now, and not after a long run, a file that could not be written."""
    target = Path(os.path.realpath(path))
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


def check_format(document: object, name: str, version: int) -> None:
    """Refuse a file of another sort, or from a later release."""
    if not isinstance(document, dict) or document.get("format") != name:
        raise InputError(f'not a {name.removeprefix("setverify-")}: it lacks "format": "{name}"')
    found = document.get("version")
    if type(found) is not int or not 1 <= found <= version:
        raise InputError(f"version {excerpt(found)} is unknown; this release reads up to version {version}")

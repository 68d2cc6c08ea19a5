"""Reading a model, the files that it includes and its data into one stand-alone program."""

import os
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

from propagators.formats.minizinc import GLOBALS
from propagators.formats.minizinc.language.expressions import Version
from propagators.formats.minizinc.language.json_data import assignments_in
from propagators.formats.minizinc.language.parsing import parse
from propagators.formats.minizinc.language.tree import Declaration, Include, Item, Program
from propagators.formats.text import decode, read_bytes
from propagators.model.errors import InputError

__all__ = ["is_in_library", "load", "parse"]

MAX_BYTES = 16 * 2**20  # A file of this size takes about a minute to parse.
MAX_INCLUDE_DEPTH = 50


def _text(path: Path) -> str:
    # Only comments and strings may have other than ASCII and a few operators, and MiniZinc takes any bytes.
    return decode(read_bytes(path, MAX_BYTES), str(path), errors="replace")


def is_in_library(file: str) -> bool:
    """MiniZinc looks in its library before it looks beside the including file."""
    program = shutil.which("minizinc")
    beside = Path(program).resolve().parent.parent / "share/minizinc" if program else None
    roots = os.environ.get("MZN_STDLIB_DIR"), beside, "/usr/local/share/minizinc", "/usr/share/minizinc"
    is_known = file.removesuffix(".mzn") in ("globals", *GLOBALS.values())
    return is_known or any(os.path.isfile(Path(root, "std", file)) for root in roots if root)


def _inlined(path: Path, version: Version | None, seen: set[object], depth: int = 0) -> Iterator[Item]:
    if depth > MAX_INCLUDE_DEPTH:
        raise InputError(f"{path}: included through more than the limit of {MAX_INCLUDE_DEPTH} files")
    if (real := os.path.realpath(path)) in seen:
        return
    seen.add(real)
    later = []  # MiniZinc flattens a file's own items before those that it includes.
    for item in parse(_text(path), str(path), version):
        if not isinstance(item, Include):
            yield item
        elif os.path.isfile(own := path.parent / item.file) and (
            os.path.isabs(item.file) or not is_in_library(item.file)
        ):
            later.append(own)
        elif item not in seen:
            seen.add(item)
            yield item
    for own in later:
        yield from _inlined(own, version, seen, depth + 1)


def load(model: Path, data: Sequence[Path] = (), version: Version | None = None) -> Program:
    """The user's own included files are inlined, and data become assignments. `parse` explains `version`."""
    seen: set[object] = set()
    items = list(_inlined(model, version, seen))
    for path in data:
        if path.suffix.lower() != ".json":
            items += _inlined(path, version, seen)
    declared = {item.name: item for item in items if isinstance(item, Declaration)}
    for path in data:
        if path.suffix.lower() == ".json":
            items += assignments_in(_text(path), str(path), declared)
    return tuple(items)

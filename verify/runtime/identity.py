"""Digests of code, which tell whether a checkpoint or another machine has the code that is judged here."""

import hashlib
import os
import shlex
import shutil
import site
import sysconfig
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType

from verify.runtime.startup import PACKAGES, ROOT

_SCRIPTS = (".py", ".js", ".jar", ".rb", ".pl", ".sh", ".jl")
_MORE_SOURCES = (".java", ".mjs", ".cjs", ".ts", ".lua", ".go", ".class")


def digest_of(files: Iterable[Path]) -> str:
    """A file that is missing or cannot be read counts as empty."""
    digest = hashlib.sha256()
    for file in files:
        with suppress(OSError):
            digest.update(file.read_bytes() if file.is_file() else b"")
    return digest.hexdigest()[:16]


def package_digest(folder: Path) -> str:
    return digest_of(sorted(file for file in folder.rglob("*") if file.suffix in (".py", ".cpp")))


@cache
def _library_folders() -> tuple[str, ...]:
    folders = [*map(sysconfig.get_path, ("stdlib", "platstdlib")), *site.getsitepackages()]
    folders += [site.getusersitepackages(), *(str(ROOT / name) for name in PACKAGES)]
    return tuple(os.path.realpath(folder) + os.sep for folder in folders)


def users_files(modules: Iterable[object], everything: bool = False) -> list[Path]:
    """The modules' files. Unless `everything` is set, installed libraries and ours are left out."""
    files = [vars(module).get("__file__") for module in modules if isinstance(module, ModuleType)]
    return [
        Path(file)
        for file in files
        if isinstance(file, str) and (everything or not os.path.realpath(file).startswith(_library_folders()))
    ]


def named_files(name: str, is_command: bool) -> list[Path]:
    """The program and the scripts that a subject's name mentions. Stored checkpoints rely on this list."""
    where = name.rpartition(":")[0]
    words = shlex.split(name) if is_command else [where, where.replace(".", "/") + ".py"]
    return [Path(word) for word in words if Path(word).suffix in _SCRIPTS or word == words[0]]


def other_code(command: str, folder: Path) -> list[Path]:
    """The sources and executables among a command's arguments that `named_files` does not list."""
    files = [folder / word for word in shlex.split(command)[1:]]
    return [file for file in files if file.suffix in _MORE_SOURCES or os.access(file, os.X_OK)]


def program_on_the_path(command: str) -> list[Path]:
    found = shutil.which(shlex.split(command)[0])
    return [] if found is None else [Path(found)]

"""Gecode as a subject. Its C++ adapter is built on first use, and kept in a cache."""

import hashlib
import os
import shlex
import shutil
import subprocess
import tempfile
from contextlib import suppress
from dataclasses import asdict
from functools import cache, lru_cache
from pathlib import Path

from propagators.formats import Json
from propagators.model import Constraint, InputError, Instance, PaperConstraint
from propagators.model.catalogue import is_catalogued
from propagators.model.predicate import Reified
from verify.engine.generation.case import Op
from verify.engine.subjects.program import Program
from verify.runtime.cache import private_folder, user_cache

ADAPTER = Path(__file__).with_name("adapter.cpp")
_LIBRARIES = [f"-lgecode{part}" for part in ("set", "int", "search", "kernel", "support")]
_INSTALL = "on Debian or Ubuntu: apt-get install g++ libgecode-dev"


@cache
def _names_in_tables() -> list[str]:
    return _run([str(built()), "list"]).split()


@lru_cache(maxsize=256)
def words_for(constraint: Constraint) -> Json | None:
    """How a request describes the constraint to the C++ program, or None if the program lacks it.

    Gecode reifies no constraint on an array of sets, so it lacks the reified forms of the paper's.
    """
    if isinstance(constraint, PaperConstraint):
        return {"parts": asdict(constraint)}
    if not is_catalogued(constraint) or constraint.name not in _names_in_tables():
        return None
    suffix = constraint.suffix if isinstance(constraint, Reified) else ""
    return {"name": constraint.name.removesuffix(suffix), "suffix": suffix}


class Adapter(Program):
    """The C++ program declines a request that has no words for its constraint."""

    def _message(self, op: Op, instance: Instance) -> Json:
        words = words_for(instance.constraint) if instance.kind == "set" else None
        return super()._message(op, instance) | (words or {})


def _compiler() -> list[str]:
    chosen = shlex.split(os.environ.get("CXX", ""))
    for words in [chosen] if chosen else [["g++"], ["c++"], ["clang++"]]:
        if shutil.which(words[0]):
            return [*words, "-std=c++17", "-O2", *shlex.split(os.environ.get("CXXFLAGS", ""))]
    raise InputError(f"the Gecode adapter needs a C++ compiler, and none was found; {_INSTALL}")


def _run(command: list[str], source: str = "") -> str:
    done = subprocess.run(command, input=source, capture_output=True, text=True, errors="replace")
    if done.returncode:
        lines = done.stderr.splitlines() or ["no message"]
        cause = next((line for line in lines if "error" in line or "cannot find" in line), lines[-1])
        raise InputError(f"cannot build against Gecode ({cause.strip()}); {_INSTALL}")
    return done.stdout


def built(source: Path = ADAPTER) -> Path:
    """The executable for `source`. It is built anew when the source, the flags or Gecode change."""
    compiler, linking = _compiler(), [*shlex.split(os.environ.get("LDFLAGS", "")), *_LIBRARIES]
    probe = "#include <gecode/support/config.hpp>\nGECODE_VERSION\n"
    version = _run([*compiler, "-E", "-P", "-x", "c++", "-"], probe)
    texts = [file.read_bytes() for file in (source, *sorted(source.parent.glob("*.hh")))]
    digest = hashlib.sha256(repr((compiler, version, linking, texts)).encode()).hexdigest()[:16]
    name, command = f"{source.stem}-{digest}", [*compiler, str(source), *linking]
    if folder := user_cache():
        with suppress(OSError):
            return _built_at(folder / name, command)
    try:
        return _built_at(private_folder() / name, command)
    except OSError as error:
        raise InputError(
            f"no folder can hold the Gecode adapter ({error}); "
            "set XDG_CACHE_HOME to one where programs may be written and run"
        ) from None


def _built_at(program: Path, command: list[str]) -> Path:
    if not os.access(program, os.X_OK):
        program.parent.mkdir(parents=True, exist_ok=True)
        if os.statvfs(program.parent).f_flag & getattr(os, "ST_NOEXEC", 0):
            raise PermissionError(f"{program.parent} is mounted noexec")
        with tempfile.TemporaryDirectory(dir=program.parent) as scratch:
            _run([*command, "-o", f"{scratch}/program"])
            os.replace(f"{scratch}/program", program)
    return program

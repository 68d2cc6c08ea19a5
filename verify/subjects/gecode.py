"""Gecode as a subject. Its C++ adapter is built on first use, and kept in a cache."""

import hashlib
import os
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from propagators.model import UNSUPPORTED, InputError, Instance, Result
from verify.budget import NEVER, Deadline
from verify.cache import private_folder, user_cache
from verify.subjects.base import Op, Subject
from verify.subjects.program import Program

ADAPTER = Path(__file__).with_name("gecode_adapter.cpp")
_LIBRARIES = [f"-lgecode{part}" for part in ("set", "int", "search", "kernel", "support")]
_INSTALL = "on Debian or Ubuntu: apt-get install g++ libgecode-dev"


class Adapter(Program):
    """The C++ program reads only the paper's instances, so any other is declined before it gets there."""

    def ask(self, op: Op, instance: Instance, deadline: Deadline = NEVER) -> Result:
        return super().ask(op, instance, deadline) if instance.args is None else UNSUPPORTED

    def propagate_all(self, instances: Sequence[Instance], deadline: Deadline = NEVER) -> Iterator[Result]:
        if all(instance.args is None for instance in instances):
            return super().propagate_all(instances, deadline)
        return Subject.propagate_all(self, instances, deadline)


def _compiler() -> list[str]:
    chosen = shlex.split(os.environ.get("CXX", ""))
    for words in [chosen] if chosen else [["g++"], ["c++"], ["clang++"]]:
        if shutil.which(words[0]):
            return [*words, "-std=c++17", "-O2", *shlex.split(os.environ.get("CXXFLAGS", ""))]
    raise InputError(f"the Gecode adapter needs a C++ compiler, and none was found; {_INSTALL}")


def _run(command: list[str], source: str = "") -> str:
    done = subprocess.run(
        command, input=source, capture_output=True, text=True, errors="replace", check=False
    )
    if done.returncode:
        lines = done.stderr.splitlines() or ["no message"]
        cause = next((line for line in lines if "error" in line or "cannot find" in line), lines[-1])
        raise InputError(f"cannot build against Gecode ({cause.strip()}); {_INSTALL}")
    return done.stdout


def built(source: Path = ADAPTER) -> Path:
    """The executable for `source`. It is built anew when the source, the flags or Gecode change."""
    compiler = _compiler()
    probe = "#include <gecode/support/config.hpp>\nGECODE_VERSION\n"
    version = _run([*compiler, "-E", "-P", "-x", "c++", "-"], probe)
    digest = hashlib.sha256(repr((compiler, version)).encode() + source.read_bytes()).hexdigest()[:16]
    name = f"{source.stem}-{digest}"
    if cache := user_cache():
        with suppress(OSError):
            return _built_at(cache / name, source, compiler)
    try:
        return _built_at(private_folder() / name, source, compiler)
    except OSError as error:
        raise InputError(
            f"no folder can hold the Gecode adapter ({error}); "
            "set XDG_CACHE_HOME to one where programs may be written and run"
        ) from None


def _built_at(program: Path, source: Path, compiler: list[str]) -> Path:
    if not os.access(program, os.X_OK):
        program.parent.mkdir(parents=True, exist_ok=True)
        if os.statvfs(program.parent).f_flag & getattr(os, "ST_NOEXEC", 0):
            raise PermissionError(f"{program.parent} is mounted noexec")
        with tempfile.TemporaryDirectory(dir=program.parent) as scratch:
            _run([*compiler, str(source), "-o", f"{scratch}/program", *_LIBRARIES])
            os.replace(f"{scratch}/program", program)
    return program

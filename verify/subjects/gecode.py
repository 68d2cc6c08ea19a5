"""Builds C++ programs against Gecode on first use, and keeps them in the user's cache."""

import hashlib
import os
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from propagators.model import InputError

ADAPTER = Path(__file__).with_name("gecode_adapter.cpp")
_LIBRARIES = [f"-lgecode{part}" for part in ("set", "int", "search", "kernel", "support")]
_INSTALL = "on Debian or Ubuntu: apt-get install g++ libgecode-dev"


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
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "setverify")
    program = cache / f"{source.stem}-{digest}"
    if not program.exists():
        try:
            cache.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=cache) as scratch:
                _run([*compiler, str(source), "-o", f"{scratch}/program", *_LIBRARIES])
                os.replace(f"{scratch}/program", program)
        except OSError as error:
            raise InputError(f"cannot write to {cache}: {error.strerror}; set XDG_CACHE_HOME") from None
    return program

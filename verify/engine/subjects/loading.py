"""Importing a user's propagator in the worker, so that the code that was named is the code that runs.

By now our own modules are loaded, and hold on to each other. Where the user has a module with the name of
one of ours, we take ours out of Python's table of modules, and their imports then find theirs.
"""

import ast
import os
import pkgutil
import sys
from contextlib import suppress
from functools import reduce
from importlib import import_module, util
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType

from propagators.model import InputError
from verify.runtime.identity import digest_of, package_digest, users_files
from verify.runtime.startup import PACKAGES, ROOT, USERS_PATH, foreign_module


class Loader:
    """`target` is `module:name` or `file.py:name`."""

    def __init__(self, target: str) -> None:
        self.where, _, self.name = target.rpartition(":")
        self.file = Path(self.where).resolve() if self.where.endswith(".py") else None

    def load(self) -> object:
        # Python would take a file that is edited within a second, and keeps its size, for unchanged.
        sys.dont_write_bytecode = True
        if self.file is not None:
            module = self._load_file(self.file)
        elif self.where == "verify.engine.subjects.choco.adapter":
            module = import_module(self.where)  # Our own adapter must see none of the user's modules.
        else:
            module = self._load_module()
        try:
            return reduce(getattr, self.name.split("."), module)
        except AttributeError:
            raise InputError(f"{self.where} has no {self.name!r}") from None

    def _load_file(self, file: Path) -> ModuleType:
        if not file.is_file():
            raise InputError(f"there is no file {self.where}")
        sys.path[:] = [str(file.parent), *USERS_PATH, os.getcwd()]
        for name in PACKAGES:
            self._prefer_theirs(name, [str(file.parent), os.getcwd(), *USERS_PATH])
        taken = file.stem in sys.modules or file.stem in PACKAGES
        spec = util.spec_from_file_location("_subject" if taken else file.stem, file)
        assert spec is not None
        module = sys.modules[spec.name] = util.module_from_spec(spec)
        exec(compile(file.read_bytes(), file, "exec", dont_inherit=True), vars(module))
        return module

    def _load_module(self) -> ModuleType:
        sys.path[:] = [os.getcwd(), *USERS_PATH]
        for name in PACKAGES:
            self._prefer_theirs(name, sys.path)
        top = self.where.partition(".")[0]
        if top not in PACKAGES and foreign_module(top, os.getcwd()):
            _unload(top)  # Theirs has the name of a module that we have loaded, such as `json`.
        return import_module(self.where)

    def _prefer_theirs(self, name: str, folders: list[str]) -> None:
        for folder in folders:
            theirs, plain_folder = foreign_module(name, folder), Path(folder, name).resolve()
            if plain_folder == ROOT / name:
                return
            if theirs is None or _is_bare_package(theirs):
                _extend_with(name, plain_folder)
            elif theirs == self.file or package_digest(plain_folder) == package_digest(ROOT / name):
                sys.meta_path.insert(0, _FoundIn(name, str(ROOT)))  # It is the named file, or a copy of ours.
                return
            else:
                advice = "To use both, rename yours or move it into a package."
                note = f"note: `import {name}` gives {theirs}, and not setverify's package."
                print(note, advice, file=sys.stderr)
                _unload(name)
                sys.meta_path.insert(0, _FoundIn(name, folder))
                return

    def _users_files(self) -> list[Path]:
        top = self.where.partition(".")[0]
        modules = list(sys.modules.items())
        named = [module for name, module in modules if self.file is None and name.partition(".")[0] == top]
        return sorted({*users_files(module for _, module in modules), *users_files(named, everything=True)})

    def digest(self) -> str:
        """A digest of the user's modules that are loaded, which leaves installed libraries out."""
        return digest_of(self._users_files())

    def warning(self) -> str:
        if self.file is None or self.file.stem not in PACKAGES:
            return ""
        if not any(file.parent == self.file.parent and file != self.file for file in self._users_files()):
            return ""
        return (
            f"in the modules that {self.where} imports, `import {self.file.stem}` gives setverify's package. "
            f"To give them yours, name the subject {self.file.stem}:{self.name}"
        )


class _FoundIn:
    """A finder that looks for one module in one folder, whatever the order of the path."""

    def __init__(self, name: str, folder: str) -> None:
        self.name, self.folder = name, os.path.abspath(folder)

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [self.folder]) if name == self.name else None


def _unload(package: str) -> None:
    for name in [name for name in sys.modules if f"{name}.".startswith(f"{package}.")]:
        del sys.modules[name]


def _is_bare_package(file: Path) -> bool:
    """Whether it is an `__init__.py` that defines nothing, so that only its submodules can be meant."""
    with suppress(OSError, SyntaxError, ValueError):
        if file.name == "__init__.py":
            body = ast.parse(file.read_bytes()).body
            return all(isinstance(x, ast.Expr) and isinstance(x.value, ast.Constant) for x in body)
    return False


def _extend_with(name: str, folder: Path) -> None:
    """Let our package hold the modules of the user's folder of that name too, and put theirs first."""
    if not folder.is_dir():
        return
    theirs = {each.name for each in pkgutil.iter_modules([str(folder)])}
    theirs |= {each.parent.name for each in folder.glob("*/*.py")}
    if theirs:
        ours = import_module(name)
        ours.__path__ = [str(folder), *ours.__path__]
        for module in theirs:
            _unload(f"{name}.{module}")
            vars(ours).pop(module, None)
            sys.meta_path.insert(0, _FoundIn(f"{name}.{module}", str(folder)))

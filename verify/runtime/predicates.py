"""Loading a user's predicate by name, in the process that judges with it and in its workers.

Unlike a subject, a predicate runs inside our process, since an oracle calls it thousands of times a case.
"""

import io
import os
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, field
from functools import cached_property, reduce
from importlib import import_module, invalidate_caches, util
from pathlib import Path
from types import ModuleType
from typing import Any

from propagators.model import Constraint, InputError
from propagators.model.catalogue import ConstraintLike, as_constraint
from propagators.model.errors import Interruption, excerpt, unknown
from propagators.model.extras import Extras, extras_of
from propagators.model.predicate import SUFFIXES, Predicate, Reified, predicate_in
from propagators.model.signature import signature_of
from verify.runtime.identity import digest_of, users_files

_modules: dict[tuple[str, str, str], ModuleType] = {}  # by where, folder and digest
_imported: dict[str, ModuleType] = {}  # the user's modules that predicates have brought in
_lock = threading.RLock()


@dataclass(frozen=True)
class NamedFunction:
    """The function `name` of the file or module `where`, as seen from `folder`. It pickles as those words.

    A process loads it at the first call, and refuses if its `files` do not have the `digest`.
    """

    where: str
    name: str
    folder: str
    digest: str = ""
    files: tuple[Path, ...] = field(default=(), compare=False)

    @cached_property
    def __wrapped__(self) -> Any:
        key = (self.where, self.folder, self.digest)
        with _lock:
            if key not in _modules:
                if self.digest and digest_of(self.files) != self.digest:
                    raise InputError(
                        f"a worker has other code for {excerpt(str(self), 200)} than this run began with; "
                        "give every worker the same files, at the same path"
                    )
                _modules[key] = _load(self.where, self.folder)
        return reduce(getattr, self.name.split("."), _modules[key])

    @property
    def extras(self) -> Extras:
        return extras_of(self.__wrapped__)

    def __call__(self, *arguments: Any) -> object:
        """What the predicate prints goes to standard error, which leaves standard output to the report."""
        report, sys.stdout = sys.stdout, sys.stderr
        try:
            return self.__wrapped__(*arguments)
        finally:
            sys.stdout = report

    def __reduce__(self) -> tuple[object, ...]:
        return NamedFunction, (self.where, self.name, self.folder, self.digest, self.files)

    def __str__(self) -> str:
        return f"{self.where}:{self.name}"


def constraint_from(given: ConstraintLike) -> Constraint:
    """As `as_constraint`, but a name with a colon is loaded. Only the user's own words may come here."""
    if not isinstance(given, str) or ":" not in given:
        return as_constraint(given)
    where, _, name = given.rpartition(":")
    with _lock:
        module = _load(where, folder := os.getcwd())
        files = tuple(sorted({*users_files([module], everything=True), *users_files(_imported.values())}))
        _modules[where, folder, digest := digest_of(files)] = module
    for suffix in (None, *SUFFIXES):
        base = name.removesuffix(suffix or "")
        try:
            function = reduce(getattr, base.split("."), module)
        except AttributeError:
            continue
        if not callable(function):
            raise InputError(f"{where}:{base} is not a function")
        short = base.rpartition(".")[2]
        named = NamedFunction(where, base, folder, digest, files)
        predicate = Predicate(short, signature_of(function, short), named)
        return Reified(predicate, suffix) if suffix else predicate
    functions = [
        key for key, value in vars(module).items() if getattr(value, "__module__", "") == module.__name__
    ]
    raise InputError(f"{where}: {unknown('function', name, functions or ['none, as it defines none'])}")


def named_function(constraint: Constraint) -> NamedFunction | None:
    """Where another process can load the constraint's predicate from, if it has one that can be named."""
    if (predicate := predicate_in(constraint)) is None:
        return None
    if isinstance(function := predicate.function, NamedFunction):
        return function
    name = getattr(function, "__qualname__", "<>")
    module = sys.modules.get(getattr(function, "__module__", ""))
    file = getattr(module, "__file__", None)
    return None if file is None or "<" in name else NamedFunction(file, name, os.getcwd())


def _load(where: str, folder: str) -> ModuleType:
    """Run the file or module afresh, with the user's modules that it imports, as they are on disk now."""
    file = Path(folder, where).resolve() if where.endswith(".py") else None
    if file is not None and not file.is_file():
        raise InputError(f"cannot load the predicate: there is no file {where}")
    try:
        with _users_imports([folder] if file is None else [str(file.parent), folder]):
            if file is None:
                return import_module(where)
            spec = util.spec_from_file_location(f"_predicates_{len(_modules)}", file)
            assert spec is not None
            module = sys.modules[spec.name] = util.module_from_spec(spec)
            exec(compile(file.read_bytes(), file, "exec", dont_inherit=True), vars(module))
            return module
    except Interruption:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load the predicate from {where}: {why_not_loaded(error)}") from None


@contextmanager
def _users_imports(folders: list[str]) -> Iterator[None]:
    """The folders are first on the path during the import. They stay last, for imports inside functions."""
    for name, module in list(_imported.items()):
        if sys.modules.get(name) is module:
            del sys.modules[name]
    _imported.clear()
    invalidate_caches()
    before, path, stdin, no_bytecode = set(sys.modules), list(sys.path), sys.stdin, sys.dont_write_bytecode
    sys.path[:0], sys.stdin, sys.dont_write_bytecode = folders, io.StringIO(), True
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        sys.path[:] = dict.fromkeys([*path, *sys.path])
        sys.stdin, sys.dont_write_bytecode = stdin, no_bytecode
        new = {name: module for name, module in list(sys.modules.items()) if name not in before}
        _imported.update((name, module) for name, module in new.items() if users_files([module]))


def why_not_loaded(error: BaseException) -> str:
    """The error, and the line of the user's module at which it came."""
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.name == "<module>"]
    if isinstance(error, SyntaxError) or not frames:
        return cause
    return f"{cause} ({frames[-1].filename}, line {frames[-1].lineno})"

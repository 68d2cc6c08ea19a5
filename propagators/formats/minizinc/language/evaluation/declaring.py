"""Compiling declared types, and `let`."""

from collections.abc import Callable, Iterable, Iterator, Set
from contextlib import suppress
from itertools import product
from math import prod
from typing import Any, NamedTuple

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.evaluation.indexing import IndexCompiler
from propagators.formats.minizinc.language.evaluation.values import (
    Code,
    Frame,
    Kind,
    NotUnderstood,
    Run,
    Scope,
    Table,
    Undefined,
    as_range,
    settled,
    subsets,
)
from propagators.formats.minizinc.language.printing import shown
from propagators.model.errors import excerpt

MAX_CHOICES = 2**16  # for a local variable that has no definition, since each evaluation tries them all


class Shape(NamedTuple):
    """A declared type: its `domain` and its index sets, where it states them."""

    kind: Kind
    domain: Run | None
    indices: tuple[Run | None, ...]

    def ranges(self, frame: Frame) -> tuple[range, ...]:
        if None in self.indices:
            raise NotUnderstood("an array has neither index sets nor a value")
        return tuple(as_range(index(frame)) for index in self.indices if index)

    def fitted(self, value: Any, frame: Frame) -> Any:
        """The value, which is undefined if it is outside the domain."""
        if any(self.indices):
            stated = [index and as_range(index(frame)) for index in self.indices]
            if not len(value.cells) and None not in stated and not all(stated):
                return Table(self.ranges(frame), ())
            if any(a is not None and a != b for a, b in zip(stated, value.ranges, strict=False)):
                raise NotUnderstood("an array has other index sets than are declared")
        if self.indices and len(value.ranges) != len(self.indices):
            raise NotUnderstood("an array has another dimension than is declared")
        if self.domain:
            domain = self.domain(frame)
            for cell in value.cells if self.indices else (value,):
                if not (domain >= cell if self.kind.is_set else cell in domain):
                    raise Undefined
        return value

    def choices(self, frame: Frame) -> Iterable[Any]:
        domain: Set[Any] = self.domain(frame) if self.domain else frozenset({False, True})
        ranges = self.ranges(frame)
        cells = prod(map(len, ranges))
        each = 2 ** min(len(domain), MAX_CHOICES) if self.kind.is_set else len(domain)
        if each ** min(cells, MAX_CHOICES.bit_length()) > MAX_CHOICES or cells > MAX_CHOICES:
            raise NotUnderstood(f"a local variable has no definition, and over {MAX_CHOICES:,} values")
        values = subsets(domain) if self.kind.is_set else sorted(domain)
        return (Table(ranges, row) for row in product(values, repeat=cells)) if ranges else values


class _Step(NamedTuple):
    """An item of a `let`. A constraint has no key, and a variable that `is_free` has many values."""

    key: int | None
    code: Code
    is_free: bool = False


class LetCompiler(IndexCompiler):
    is_total = False  # whether the function in hand promises to be total

    def _set(self, node: tree.Node, scope: Scope) -> Code:
        if not Kind("int", True).takes((code := self.compile(node, scope)).kind):
            raise NotUnderstood(f"{excerpt(shown(node))} is no set")
        return code

    def shape(self, type: tree.Type, scope: Scope, given: Kind | None = None) -> Shape:
        """`any` takes the `given` type, and a variable such as `$T` takes the type that the scope has."""
        base, domain = type.base, None
        if base == "" and given:
            return Shape(given, None, (None,) * len(given.dims))
        if type.is_opt or type.size:
            raise NotUnderstood(f"we do not evaluate the type {excerpt(shown(type))}")
        if isinstance(base, tree.Node):
            code = self._set(base, scope)
            kind, domain = Kind(code.kind.base or "int", enum=code.kind.enum), code.run
            self.is_partial = True
        elif base in scope:
            kind = scope[base][1]
        elif base in ("int", "bool", "string") or base.startswith("$$"):
            kind = Kind("int" if base.startswith("$$") else base)
        else:
            raise NotUnderstood(f"we do not evaluate the type {base}")
        dims: list[str] = []
        indices: list[Run | None] = []
        for index in type.indices:
            stated = index.base if isinstance(index, tree.Type) else index
            if isinstance(stated, tree.Node) and stated != tree.Name("_"):
                code = self._set(stated, scope)
                dims, indices = [*dims, code.kind.enum], [*indices, code.run]
            else:
                more = scope[stated][1].dims if isinstance(stated, str) and stated in scope else ()
                dims, indices = [*dims, *(more or [""])], [*indices, *[None] * len(more or [""])]
        is_var = type.inst == "var" or (type.inst == "any" and kind.is_var)
        kind = Kind(kind.base, kind.is_set or type.is_set, tuple(dims), is_var, False, kind.enum)
        return Shape(kind, domain, tuple(indices))

    def fitted(self, shape: Shape, code: Code) -> Code:
        """The code as a value of the declared type."""
        code = self.as_array(code) if shape.kind.dims else code
        is_blank = bool(shape.kind.dims and code.kind.dims) and not code.kind.base and not code.kind.is_set
        if not (shape.kind.takes(code.kind) or is_blank):
            raise NotUnderstood("a value is optional, or does not have its declared type")
        run, fitted = code.run, shape.fitted
        if shape.domain is None and not any(shape.indices) and not is_blank:
            return Code(run, shape.kind)
        return Code(lambda frame: fitted(run(frame), frame), shape.kind)

    def defined(self, type: tree.Type, value: tree.Node, scope: Scope) -> Code:
        code = self.compile(value, scope)
        return self.fitted(self.shape(type, scope, code.kind), code)

    def _step(self, node: tree.Let, at: int, scope: Scope) -> _Step:
        item = node.items[at]
        if isinstance(item, tree.Constraint):
            return _Step(None, self.condition(item.value, scope))
        if item.value is not None:
            return _Step(next(self.keys), self.defined(item.type, item.value, scope))
        for value in _equated(item.name, node.items[at:]):
            with suppress(NotUnderstood):
                return _Step(next(self.keys), self.defined(item.type, value, scope))
        shape = self.shape(item.type, scope)
        if not shape.kind.is_var or (shape.domain is None and shape.kind.base != "bool"):
            raise NotUnderstood(f"the local {item.name} has neither a definition nor a domain")
        return _Step(next(self.keys), Code(shape.choices, shape.kind), True)

    def let(self, node: tree.Let, scope: Scope) -> Code:
        """A Boolean one is true if some values of its free variables make it so. Others need one value."""
        steps = []
        for at, item in enumerate(node.items):
            steps.append(step := self._step(node, at, scope))
            if isinstance(item, tree.Declaration) and step.key is not None:
                scope = {**scope, item.name: (step.key, step.code.kind)}
        body, is_total = self.compile(node.body, scope), self.is_total
        self.is_partial = True

        def results(frame: Frame, start: int = 0) -> Iterator[Any]:
            with suppress(Undefined):
                for at, (key, code, is_free) in enumerate(steps[start:], start + 1):
                    value = code.run(frame)
                    if key is None and not value:
                        return
                    if key is not None and is_free:
                        for frame[key] in value:
                            self.spend(1)
                            yield from results(frame, at)
                        return
                    if key is not None:
                        frame[key] = value
                yield body.run(frame)

        def only(frame: Frame) -> Any:
            if not (found := list(results(frame))):
                raise NotUnderstood("a function breaks its promise to be total") if is_total else Undefined
            if found[1:] and any(settled(other) != settled(found[0]) for other in found):
                raise NotUnderstood("a local variable with no definition leaves a value open")
            return found[0]

        def parts(frame: Frame) -> Iterator[tuple[Code, Frame]]:
            for key, code, _ in steps:
                if key is None:
                    yield code, frame
                else:
                    frame[key] = code.run(frame)
            yield body, frame

        run: Callable[[Frame], Any] = (
            (lambda f: any(results(f))) if body.kind.is_bool and not is_total else only
        )
        kind = body.kind._replace(is_var=body.kind.is_var or any(step.code.kind.is_var for step in steps))
        return Code(run, kind, parts=None if is_total or any(step.is_free for step in steps) else parts)


def _equated(name: str, items: tuple[tree.Declaration | tree.Constraint, ...]) -> Iterator[tree.Node]:
    """What these items constrain the name to equal, without the help of any name that they declare."""
    declared = {tree.Name(item.name) for item in items if isinstance(item, tree.Declaration)}
    for item in items:
        if isinstance(call := item.value, tree.Call) and isinstance(item, tree.Constraint):
            for sides in (call.arguments, call.arguments[::-1]) if call.name in ("=", "<->") else ():
                if sides[0] == tree.Name(name) and declared.isdisjoint(tree.walk(sides[-1])):
                    yield sides[-1]

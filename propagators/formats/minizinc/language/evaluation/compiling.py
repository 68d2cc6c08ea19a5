"""Compiling expressions to closures: literals, operators, choices and comprehensions."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import count
from operator import itemgetter
from typing import Any

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.evaluation.rules import need
from propagators.formats.minizinc.language.evaluation.values import (
    Code,
    Frame,
    Kind,
    NotUnderstood,
    Run,
    Scope,
    Table,
    Undefined,
    constant,
    joined,
)
from propagators.formats.minizinc.language.printing import shown
from propagators.model.errors import excerpt

MAX_STEPS = 10_000_000  # for one evaluation, which then takes several seconds
_STEPS_A_POLL = 2_000  # about a millisecond

Loop = Callable[[Frame], Iterator[None]]  # It gives its names each of their values in turn.


def _or_false(run: Run) -> Run:
    def guarded(frame: Frame) -> Any:
        try:
            return run(frame)
        except Undefined:
            return False

    return guarded


def _applied(function: Callable[..., Any], runs: Sequence[Run]) -> Run:
    if len(runs) == 1:
        [only] = runs
        return lambda frame: function(only(frame))
    if len(runs) == 2:
        first, second = runs
        return lambda frame: function(first(frame), second(frame))
    return lambda frame: function(*[run(frame) for run in runs])


def _once(_: Frame) -> Iterator[None]:
    yield


class Compiler(ABC):
    def __init__(self) -> None:
        self.keys = count()
        self.is_partial = False  # whether the expression in hand may raise `Undefined`
        self.steps, self._next_poll = 0, 0
        self.poll: Callable[[], None] = lambda: None  # It may raise, to stop a long evaluation.

    @abstractmethod
    def named(self, name: str) -> Code:
        """A name that is not local."""

    @abstractmethod
    def call(self, node: tree.Call, scope: Scope) -> Code: ...

    @abstractmethod
    def access(self, node: tree.Index, scope: Scope) -> Code: ...

    @abstractmethod
    def let(self, node: tree.Let, scope: Scope) -> Code: ...

    def begin(self) -> None:
        """Start the count of an evaluation's steps."""
        self.steps = 0
        self.spend(1)

    def spend(self, steps: int) -> None:
        self.steps += steps
        self._next_poll -= steps
        if self._next_poll < 0:
            self._next_poll = _STEPS_A_POLL
            self.poll()
            if self.steps > MAX_STEPS:
                raise NotUnderstood(f"it takes over {MAX_STEPS:,} steps to evaluate")

    def compile(self, node: tree.Node, scope: Scope) -> Code:
        while isinstance(node, tree.Annotated):
            node = node.value
        outer, self.is_partial = self.is_partial, False
        try:
            code = self._compile(node, scope)
            if not code.kind.is_bool:
                outer |= self.is_partial
                return code
            return code._replace(
                run=_or_false(code.run) if self.is_partial else code.run, node=node, scope=scope
            )
        finally:
            self.is_partial = outer

    def condition(self, node: tree.Node, scope: Scope) -> Code:
        if not (code := self.compile(node, scope)).kind.is_bool:
            raise NotUnderstood(f"{excerpt(shown(node))} is not Boolean")
        return code

    def apply(self, function: Callable[..., Any], operands: Sequence[Code], kind: Kind) -> Code:
        """A strict function, which is undefined if any operand is."""
        run = _applied(function, [operand.run for operand in operands])
        if all(operand.is_const for operand in operands):
            with suppress(Undefined, NotUnderstood):
                return constant(run({}), kind)
        return Code(run, kind)

    def as_array(self, code: Code) -> Code:
        """A set stands for the array of its members."""
        if code.kind.dims or not code.kind.is_set:
            return code
        kind = code.kind.item._replace(dims=("",), is_opt=code.kind.is_var)
        return self.apply(lambda members: Table.of(sorted(members)), [code], kind)

    def _compile(self, node: tree.Node, scope: Scope) -> Code:
        match node:
            case tree.Name(name):
                return Code(itemgetter(scope[name][0]), scope[name][1]) if name in scope else self.named(name)
            case tree.Call():
                return self.call(node, scope)
            case tree.Const(bool() | int() | str() as value):
                return constant(value, Kind({bool: "bool", int: "int", str: "string"}[type(value)]))
            case tree.Index():
                return self.access(node, scope)
            case tree.Collection("set" | "array" | "matrix" | "cube"):
                return self._literal(node, scope)
            case tree.Comprehension():
                return self._comprehension(node, scope)
            case tree.If():
                return self._choice(node, scope)
            case tree.Let():
                return self.let(node, scope)
        raise NotUnderstood(f"we do not evaluate such a value as {excerpt(shown(node))}")

    def _literal(self, node: tree.Collection, scope: Scope) -> Code:
        cells, ranges = node.items, [range(1, len(node.items) + 1)]
        for _ in range({"matrix": 1, "cube": 2}.get(node.kind, 0)):
            rows = [row.items for row in cells if isinstance(row, tree.Collection)]
            if len(lengths := set(map(len, rows))) > 1:
                raise NotUnderstood("the rows of an array differ in length")
            cells = tuple(cell for row in rows for cell in row)
            ranges.append(range(1, max(lengths, default=0) + 1))
        keys = [self.compile(cell.key, scope) for cell in cells if isinstance(cell, tree.Keyed)]
        codes = [self.compile(cell.value if isinstance(cell, tree.Keyed) else cell, scope) for cell in cells]
        kind, shape = _gathered(node.kind, joined([code.kind for code in codes]), len(ranges)), tuple(ranges)
        if node.kind == "set":
            return self.apply(lambda *members: frozenset(members), codes, kind)
        if keys:
            n = len(keys)
            return self.apply(lambda *parts: _indexed(parts[:n], parts[n:]), keys + codes, kind)
        return self.apply(lambda *items: Table(shape, items), codes, kind)

    def _choice(self, node: tree.If, scope: Scope) -> Code:
        """Only the branch that is chosen need be defined."""
        tests = [self.condition(each, scope) for each in node.conditions]
        results = [self.compile(each, scope) for each in node.results]
        blank = tree.Collection("array", ()) if results[0].kind.dims else tree.Const(True)
        if node.otherwise is None and not (results[0].kind.is_bool or len(results[0].kind.dims) == 1):
            raise NotUnderstood("an `if` has no `else`")
        last = self.compile(node.otherwise or blank, scope)
        arms = [(test.run, result) for test, result in zip(tests, results, strict=True)]

        def chosen(frame: Frame) -> Code:
            for test, result in arms:
                if test(frame):
                    return result
            return last

        kind = joined([each.kind for each in (*results, last)])
        kind = kind._replace(is_var=kind.is_var or any(test.kind.is_var for test in tests))
        return Code(
            lambda frame: chosen(frame).run(frame), kind, parts=lambda frame: [(chosen(frame), frame)]
        )

    def loop(self, generators: Sequence[tree.Generator], scope: Scope) -> tuple[Loop, Scope, bool]:
        """The loop, the scope inside it, and whether variables decide which turns it takes."""
        loop: Loop = _once
        is_opt = False
        for at, generator in enumerate(generators):
            source = self.compile(generator.source, scope)
            if generator.assigns:
                kind, values = source.kind, _applied(lambda value: (value,), [source.run])
            elif source.kind.dims and not source.kind.is_opt:
                kind, values = source.kind.item, _applied(itemgetter(1), [source.run])
            elif source.kind.is_set and not source.kind.dims:
                kind, values = source.kind.item._replace(is_var=False), _applied(sorted, [source.run])
                is_opt |= source.kind.is_var
            else:
                raise NotUnderstood(f"we cannot go through {excerpt(shown(generator.source))}")
            if at and self.is_partial and any(later.where for later in generators[at:]):
                values = _never_undefined(values)
            keys = [next(self.keys) for _ in generator.names]
            scope = {**scope, **{name: (key, kind) for name, key in zip(generator.names, keys, strict=True)}}
            where = generator.where and self.condition(generator.where, scope)
            is_opt |= bool(where and where.kind.is_var)
            for key in keys:
                loop = self._nested(loop, key, values, where.run if where and key == keys[-1] else None)
        return loop, scope, is_opt

    def _nested(self, outer: Loop, key: int, values: Run, where: Run | None) -> Loop:
        def loop(frame: Frame) -> Iterator[None]:
            for _ in outer(frame):
                self.spend(len(listed := values(frame)) + 1)
                for frame[key] in listed:
                    if where is None or where(frame):
                        yield

        return loop

    def _comprehension(self, node: tree.Comprehension, scope: Scope) -> Code:
        loop, inner, is_opt = self.loop(node.generators, scope)
        keyed = node.body if isinstance(node.body, tree.Keyed) else None
        body = self.compile(keyed.value if keyed else node.body, inner)
        kind, item = _gathered(node.kind, body.kind, 1), body.run
        kind = kind._replace(is_var=kind.is_var or is_opt, is_opt=is_opt and node.kind == "array")
        if node.kind == "set":
            return Code(lambda frame: frozenset([item(frame) for _ in loop(frame)]), kind)
        if keyed and not is_opt:
            key = self.compile(keyed.key, inner).run
            return Code(lambda f: _indexed([key(f) for _ in loop(f)], [item(f) for _ in loop(f)]), kind)
        return Code(lambda frame: Table.of([item(frame) for _ in loop(frame)]), kind)


def _gathered(what: str, item: Kind, dims: int) -> Kind:
    if item.dims or (what == "set" and item.is_set):
        raise NotUnderstood("it nests arrays or sets")
    return item._replace(is_set=True) if what == "set" else item._replace(dims=("",) * dims)


def _indexed(keys: Sequence[int], cells: Sequence[Any]) -> Table:
    """There is a key for each cell, or for the first alone."""
    need(all(isinstance(key, int) for key in keys), "the indices of an array are integers")
    indices = range(first := keys[0] if keys else 1, first + len(cells))
    need(list(keys) == list(indices[: len(keys)]), "the indices of an array rise by one")
    return Table((indices,), cells)


def _never_undefined(values: Run) -> Run:
    def run(frame: Frame) -> Any:
        try:
            return values(frame)
        except Undefined:
            raise NotUnderstood("a generator is undefined, unless a later `where` is tried first") from None

    return run

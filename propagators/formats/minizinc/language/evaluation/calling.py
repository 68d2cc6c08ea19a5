"""Compiling calls: of the connectives, of what is built in, and of the user's own functions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.evaluation.declaring import LetCompiler, Shape
from propagators.formats.minizinc.language.evaluation.global_constraints import global_constraints
from propagators.formats.minizinc.language.evaluation.indexing import is_range
from propagators.formats.minizinc.language.evaluation.operations import operations
from propagators.formats.minizinc.language.evaluation.rules import Rule, form_of, is_array, need
from propagators.formats.minizinc.language.evaluation.values import (
    Code,
    Frame,
    Kind,
    NotUnderstood,
    Scope,
    Undefined,
    constant,
    joined,
)
from propagators.model.orders import SetOrder

OPTIONAL = ("symmetry_breaking_constraint", "redundant_constraint", "implied_constraint")
_TRUE = constant(True, Kind("bool"))


class _Overload(NamedTuple):
    """A function's parameters, for arguments of given types. Its `scope` has them and its type variables."""

    function: tree.Function
    shapes: list[Shape]
    scope: Scope

    def takes(self, kinds: Sequence[Kind], is_strict: bool = True) -> bool:
        """If it `is_strict`, no variable stands for a parameter, and no integer for an enum's member."""
        return all(
            own.takes(kind)
            and not (is_strict and (kind.is_var > own.is_var or own.enum not in ("", kind.enum)))
            for own, kind in zip(self.kinds, kinds, strict=True)
        )

    @property
    def kinds(self) -> list[Kind]:
        return [shape.kind for shape in self.shapes]


@dataclass
class _Body:
    """A recursive call is compiled before the `code` is there."""

    overload: _Overload
    code: Code


class CallCompiler(LetCompiler):
    def __init__(self, order: SetOrder) -> None:
        super().__init__()
        self.operations, self.globals = operations(order), global_constraints(order)
        self.functions: dict[str, list[tree.Function]] = {}
        self.includes: set[str] = set()
        self.unread: set[str] = set()  # the functions that a raw item may define
        self.has_optional = False  # whether there is a constraint that a solver's library may drop
        self.drops_optional = False
        self._bodies: dict[tuple[int, tuple[Kind, ...]], _Body] = {}

    def call(self, node: tree.Call, scope: Scope) -> Code:
        if (name := node.name) in self.unread:
            raise NotUnderstood(f"we could not read a definition of {name}")
        if name not in self.functions and (special := self._special(node, scope)):
            return special
        operands = [self.compile(argument, scope) for argument in node.arguments]
        kinds = [operand.kind for operand in operands]
        rules = [*self.operations.get(name, ()), *self.globals.get(name, ())]
        rule = next((rule for rule in rules if rule.fits(kinds)), None)
        is_offered = name in self.operations or bool({"globals.mzn", f"{name}.mzn"} & self.includes)
        if overload := self._overload(name, kinds, bool(rule) and is_offered):
            return self._user_call(overload, operands)
        if rule:
            code = self._built_in(rule, operands)
            if name in ("=", "<->") and not kinds[0].dims and not kinds[1].dims:
                return code._replace(sides=operands)
            return code._replace(size_of=operands[0].slot) if name == "card" else code
        if special := self._special(node, scope):
            return special
        if name in ("fix", "lb", "ub") and len(kinds) == 1 and not kinds[0].is_var:
            return operands[0]
        raise NotUnderstood(f"we do not evaluate {name}{' on such arguments' * bool(rules)}")

    def _built_in(self, rule: Rule, operands: Sequence[Code]) -> Code:
        pairs = [
            (w, self.as_array(o) if is_array(w) else o) for w, o in zip(rule.takes, operands, strict=True)
        ]
        kind = rule.result([operand.kind for _, operand in pairs])
        self.is_partial |= rule.is_partial
        formed = [self.apply(form, [o], o.kind) if (form := form_of(word)) else o for word, o in pairs]
        return self.apply(rule.function, formed, kind)

    def _special(self, node: tree.Call, scope: Scope) -> Code | None:
        """A call that does not evaluate all its arguments first."""
        match node.name, node.arguments:
            case "/\\" | "\\/" | "->" | "<-" as name, (left, right):
                return _connected(name, self.condition(left, scope), self.condition(right, scope))
            case "forall" | "exists", (tree.Comprehension("array", body, generators),) if not isinstance(
                body, tree.Keyed
            ):
                return self._quantified(node.name == "forall", body, generators, scope)
            case "forall", (tree.Collection("array", items),) if tree.Keyed not in map(type, items):
                codes = [self.condition(item, scope) for item in items]
                kind = Kind("bool", is_var=any(code.kind.is_var for code in codes))
                return Code(
                    lambda f: all(c.run(f) for c in codes), kind, parts=lambda f: [(c, f) for c in codes]
                )
            case "assert", (test, _, *result):
                return _asserted(
                    self.condition(test, scope), self.compile(result[0], scope) if result else _TRUE
                )
            case "trace" | "trace_stdout", (_, *result):
                return self.compile(result[0], scope) if result else _TRUE
            case "default", (value, fallback):
                return _defaulted(self.compile(value, scope), self.compile(fallback, scope))
            case name, (value,) if name in OPTIONAL:
                self.has_optional, inner = True, self.condition(value, scope)
                return Code(
                    lambda frame: self.drops_optional or inner.run(frame),
                    inner.kind,
                    parts=lambda frame: [] if self.drops_optional else [(inner, frame)],
                )
        return self.range(node, scope) if is_range(node) else None

    def _quantified(
        self, is_all: bool, node: tree.Node, over: Sequence[tree.Generator], scope: Scope
    ) -> Code:
        loop, inner, is_opt = self.loop(over, scope)
        body = self.condition(node, inner)
        run, kind = body.run, Kind("bool", is_var=is_opt or body.kind.is_var)

        def parts(frame: Frame) -> Iterator[tuple[Code, Frame]]:
            return ((body, dict(frame)) for _ in loop(frame))

        if is_all:
            return Code(lambda frame: all(run(frame) for _ in loop(frame)), kind, parts=parts)
        if self.is_partial:  # A generator that is undefined makes it false, even after a turn that was true.
            return Code(lambda frame: True in [run(frame) for _ in loop(frame)], kind)
        return Code(lambda frame: any(run(frame) for _ in loop(frame)), kind)

    def _bound(self, function: tree.Function, kinds: Sequence[Kind]) -> _Overload:
        variables: dict[str, list[Kind]] = {}
        for parameter, kind in zip(function.parameters, kinds, strict=True):
            type = parameter.type
            if isinstance(type.base, str) and type.base.startswith("$"):
                item = kind.item if type.indices else kind
                item = item._replace(is_set=item.is_set and not type.is_set, dims=(), is_opt=False)
                item = item._replace(base="int", is_set=False) if type.base.startswith("$$") else item
                variables.setdefault(type.base, []).append(item)
            match type.indices:
                case (tree.Type(str(name)),) if name.startswith("$") and not name.startswith("$$"):
                    variables[name] = [Kind("int", dims=kind.dims)]
        scope = {name: (-1, joined(given)) for name, given in variables.items()}
        shapes = []
        for parameter, kind in zip(function.parameters, kinds, strict=True):
            shapes.append(shape := self.shape(parameter.type, scope, kind))
            scope = {**scope, parameter.name: (next(self.keys), shape.kind)}
        return _Overload(function, shapes, scope)

    def _overload(self, name: str, kinds: Sequence[Kind], has_rival: bool) -> _Overload | None:
        """The user's most specific function. Beside a rival that we cannot weigh, it must fit exactly."""
        found, is_unsure = [], False
        for function in self.functions.get(name, ()):
            if len(function.parameters) != len(kinds):
                is_unsure |= any(parameter.value for parameter in function.parameters)
                continue
            try:
                found.append(self._bound(function, kinds))
            except NotUnderstood:
                is_unsure = True
        found = [each for each in found if each.takes(kinds, is_strict=False)]
        if not found and not is_unsure:
            return None
        fitting = [each for each in found if each.takes(kinds)] or (found if len(found) == 1 else [])
        best = [each for each in fitting if all(other.takes(each.kinds) for other in fitting)]
        is_exact = len(best) == 1 and all(
            (own.base, own.is_set, own.is_var) == (kind.base, kind.is_set, kind.is_var)
            for own, kind in zip(best[0].kinds, kinds, strict=True)
        )
        if len(best) != 1 or ((has_rival or is_unsure) and not is_exact):
            raise NotUnderstood(f"we cannot tell which {name} is called, or what types it takes")
        return best[0]

    def _body(self, overload: _Overload) -> _Body:
        function = overload.function
        if (key := (id(function), tuple(overload.kinds))) in self._bodies:
            return self._bodies[key]
        if function.body is None or any(function.name + end in self.functions for end in ("_reif", "_imp")):
            raise NotUnderstood(f"{function.name} has no body, or has more than one")
        stated = function.result or tree.Type("bool", "var" if function.kind != "test" else "")
        result = self.shape(stated, overload.scope)
        self._bodies[key] = body = _Body(overload, Code(_unfinished, result.kind))
        outer, self.is_total = self.is_total, tree.Name("promise_total") in function.annotations
        try:
            code = self.compile(function.body, overload.scope)
            code = (
                code
                if code.kind.is_bool and result.kind.is_bool and not result.domain
                else self.fitted(result, code)
            )
            body.code = (_total(code) if self.is_total else code)._replace(kind=result.kind)
        except BaseException:
            del self._bodies[key]
            raise
        finally:
            self.is_total = outer
        return body

    def _user_call(self, overload: _Overload, operands: Sequence[Code]) -> Code:
        body = self._body(overload)
        function, shapes, scope = body.overload
        keys = [scope[parameter.name][0] for parameter in function.parameters]
        runs = [(self.as_array(o) if s.kind.dims else o).run for o, s in zip(operands, shapes, strict=True)]
        arguments, self.is_partial = list(zip(keys, runs, strict=True)), True
        checks = [(key, s) for key, s in zip(keys, shapes, strict=True) if s.domain or any(s.indices)]

        def entered(outer: Frame) -> Frame:
            self.spend(1)
            frame = {key: run(outer) for key, run in arguments}
            for key, shape in checks:
                try:
                    frame[key] = shape.fitted(frame[key], frame)
                except Undefined:
                    # MiniZinc stops with an error where the parameter is fixed, as its specification says.
                    need(shape.kind.is_var, f"the fixed arguments of {function.name} are in their domains")
                    raise
            return frame

        return Code(
            lambda frame: body.code.run(entered(frame)),
            body.code.kind,
            parts=lambda frame: [(body.code, entered(frame))],
        )


def _unfinished(_: Frame) -> Any:
    raise NotUnderstood("it calls a function that we do not understand")


def _total(body: Code) -> Code:
    def run(frame: Frame) -> Any:
        try:
            return body.run(frame)
        except Undefined:
            raise NotUnderstood("a function breaks its promise to be total") from None

    return Code(run, body.kind, node=body.node, scope=body.scope)


def _connected(name: str, left: Code, right: Code) -> Code:
    left, right = (right, left) if name == "<-" else (left, right)
    a, b, kind = left.run, right.run, Kind("bool", is_var=left.kind.is_var or right.kind.is_var)
    if name == "/\\":
        return Code(lambda f: a(f) and b(f), kind, parts=lambda f: [(left, f), (right, f)])
    if name == "\\/":
        return Code(lambda f: a(f) or b(f), kind)
    parts = None if left.kind.is_var else lambda f: [(right, f)] if a(f) else []
    return Code(lambda f: not a(f) or b(f), kind, parts=parts)


def _asserted(test: Code, result: Code) -> Code:
    def passed(frame: Frame) -> Frame:
        if not test.run(frame):
            raise NotUnderstood("an assertion fails")
        return frame

    return Code(lambda f: result.run(passed(f)), result.kind, parts=lambda f: [(result, passed(f))])


def _defaulted(value: Code, fallback: Code) -> Code:
    def run(frame: Frame) -> Any:
        try:
            return value.run(frame)
        except Undefined:
            return fallback.run(frame)

    if value.kind.is_bool:
        raise NotUnderstood("we do not evaluate default on a Boolean")
    return Code(run, joined([value.kind, fallback.kind]))

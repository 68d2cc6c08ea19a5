"""The names that a program declares: its enums, its parameters and its variables."""

from collections.abc import Sequence, Set
from dataclasses import replace
from math import prod
from typing import Any, NamedTuple

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.evaluation.calling import CallCompiler
from propagators.formats.minizinc.language.evaluation.values import (
    INTEGERS,
    MAX_CELLS,
    Cells,
    Code,
    Frame,
    Kind,
    Missing,
    NotUnderstood,
    Scope,
    Store,
    Table,
    Undefined,
    Wide,
    constant,
    settled,
    span,
)
from propagators.formats.minizinc.language.printing import quoted, shown
from propagators.formats.minizinc.language.tokens import INVERSE
from propagators.model.intervals import Intervals
from propagators.model.orders import SetOrder

_MOST_SHOWN = 30  # items of one array or set


class Variable(NamedTuple):
    """It has a slot for each cell of its `ranges`. An array with a definition has one slot, and no ranges."""

    declaration: tree.Declaration
    kind: Kind
    domain: Set[Any]
    ranges: tuple[range, ...]
    slots: range

    @property
    def is_one_table(self) -> bool:
        return bool(self.kind.dims) and not self.ranges

    def admits(self, value: Any) -> bool:
        if self.is_one_table:
            return True  # Its definition sees to that.
        if self.kind.is_set:
            return isinstance(value, Set) and self.domain >= value
        return isinstance(value, int) and value in self.domain


def _parts_of(node: tree.Node) -> list[tree.Node]:
    if isinstance(node, tree.Call) and node.name == "++":
        return [part for side in node.arguments for part in _parts_of(side)]
    return [node]


class NameCompiler(CallCompiler):
    def __init__(self, program: tree.Program, order: SetOrder) -> None:
        super().__init__(order)
        self.store = Store()
        self.variables: dict[str, Variable] = {}
        self.owners: list[Variable] = []  # by slot
        self.members = {}
        self.declared = {item.name: item for item in program if isinstance(item, tree.Declaration)}
        self._codes: dict[str, Code | str] = {}  # or why there is none
        self._enum_of: dict[str, str] = {}  # by the name of a member or a constructor
        self._numbers: dict[str, dict[int, int]] = {}  # of each constructor's members, by its argument
        for item in program:
            if isinstance(item, tree.Assignment) and item.name in self.declared:
                self.declared[item.name] = replace(self.declared[item.name], value=item.value)
        for name, declaration in self.declared.items():
            for part in (
                _parts_of(declaration.value) if declaration.value and declaration.type.base == "enum" else ()
            ):
                for each in part.items if isinstance(part, tree.Collection) else [part]:
                    if isinstance(each, tree.Name | tree.Call) and each.name not in ("_", "anon_enum"):
                        self._enum_of[each.name] = name

    def named(self, name: str) -> Code:
        if name not in self._codes and name not in self.declared and name in self._enum_of:
            self.named(self._enum_of[name])
        if name not in self._codes:
            if name not in self.declared:
                raise NotUnderstood(f"we do not evaluate {name}")
            self._codes[name] = f"{name} depends on itself"
            outer, self.is_total = (self.is_partial, self.is_total), False
            try:
                self._codes[name] = self._declare(self.declared[name])
            except NotUnderstood as error:
                self._codes[name] = str(error)
            except Undefined:
                self._codes[name] = f"{name} is undefined, or outside its domain"
            except Missing:
                self._codes[name] = f"{name} is a parameter or has a type that depends on a variable"
            finally:
                self.is_partial, self.is_total = outer
        if isinstance(code := self._codes[name], str):
            raise NotUnderstood(code)
        return code

    def _declare(self, declaration: tree.Declaration) -> Code:
        type, name, value = declaration.type, declaration.name, declaration.value
        if type.base == "enum" and value:
            return self._enum(name, value)
        given = self.compile(value, {}).kind if value and type.inst == "any" else None
        shape = self.shape(type, {}, given)
        if not shape.kind.is_var:
            if value is None:
                raise NotUnderstood(f"{name} has no value")
            return constant(settled(self.defined(type, value, {}).run({})), shape.kind)
        ranges = () if value else shape.ranges({})
        domain = shape.domain({}) if shape.domain else span(0, 1) if shape.kind.base == "bool" else INTEGERS
        if (end := len(self.owners) + prod(map(len, ranges))) > MAX_CELLS:
            raise NotUnderstood(f"there are over {MAX_CELLS:,} variables")
        slots = range(len(self.owners), end)
        self.variables[name] = variable = Variable(declaration, shape.kind, domain, ranges, slots)
        self.owners += [variable] * len(slots)
        if ranges:
            table = Table(ranges, Cells(self.store, slots))
            return Code(lambda _: table, shape.kind)
        store, note, slot = self.store, self.store.reads.append, slots.start

        def read(_: Frame) -> Any:
            note(slot)
            return store[slot]

        return Code(read, shape.kind, slot=lambda _: slot)

    def _enum(self, name: str, value: tree.Node) -> Code:
        members: list[str] = []
        for part in _parts_of(value):
            match part:
                case tree.Collection("set", items) if all(isinstance(item, tree.Name) for item in items):
                    for item in items:
                        members.append(shown(item))
                        self._codes[item.name] = constant(len(members), Kind("int", enum=name))  # type: ignore[attr-defined]
                case tree.Call(maker, (argument,)):
                    code = self.compile(argument, {})
                    if not code.kind.is_set and (maker != "anon_enum" or code.kind.dims):
                        raise NotUnderstood(f"we do not evaluate the enum {name}")
                    given = sorted(code.run({}) if code.kind.is_set else span(1, code.run({})))
                    self._numbers[maker] = numbers = {v: i for i, v in enumerate(given, len(members) + 1)}
                    if maker in self._enum_of:
                        members += [f"{quoted(maker)}({self.shown(v, code.kind.item)})" for v in given]
                    else:
                        members += [f"to_enum({quoted(name)},{i})" for i in numbers.values()]
                case _:
                    raise NotUnderstood(f"we do not evaluate the enum {name}")
        self.members[name] = members
        return constant(span(1, len(members)), Kind("int", True, enum=name))

    def call(self, node: tree.Call, scope: Scope) -> Code:
        if node.name in self.functions:
            return super().call(node, scope)
        if (maker := node.name.removesuffix(INVERSE)) in self._enum_of and len(node.arguments) == 1:
            self.named(enum := self._enum_of[maker])
            numbers = self._numbers.get(maker, {})
            if maker != node.name:
                numbers, enum = {number: v for v, number in numbers.items()}, ""
            return self._mapped(numbers, self.compile(node.arguments[0], scope), enum)
        if node.name in ("to_enum", "enum_next", "enum_prev") and node.arguments:
            *whole, member = (self.compile(argument, scope) for argument in node.arguments)
            enum = (whole[0] if whole else member).kind.enum
            if not enum or not all(
                each.is_const and each.run({}) == self.named(enum).run({}) for each in whole
            ):
                raise NotUnderstood(f"we evaluate {node.name} only on a whole enum")
            step = {"enum_next": 1, "enum_prev": -1}.get(node.name, 0)
            return self._mapped({i + 1 - step: i + 1 for i in range(len(self.members[enum]))}, member, enum)
        return super().call(node, scope)

    def _mapped(self, numbers: dict[int, int], code: Code, enum: str) -> Code:
        def image(value: Any) -> Any:
            if isinstance(value, Table):
                return Table(value.ranges, [image(cell) for cell in value.cells])
            if isinstance(value, Set):
                return frozenset(map(image, value))
            if value not in numbers:
                raise Undefined
            return numbers[value]

        self.is_partial = True
        return self.apply(image, [code], code.kind._replace(base="int", enum=enum))

    def shown(self, value: Any, kind: Kind) -> str:
        """A value, in the user's own names."""
        if isinstance(value, Table):
            return f"[{self._listed(list(value.cells), kind.item)}]"
        if isinstance(value, Wide):
            return f"{value.low}..{value.high}"
        if isinstance(value, frozenset):
            runs = Intervals.of((v, v) for v in value).ends
            if len(runs) == 1 and len(value) > _MOST_SHOWN and not kind.enum:
                return f"{min(value)}..{max(value)}"
            return f"{{{self._listed(sorted(value), kind._replace(is_set=False))}}}"
        members = self.members.get(kind.enum, ())
        if isinstance(value, int) and 0 < value <= len(members):
            return members[value - 1]
        return shown(tree.Const(bool(value) if kind.base == "bool" and value in (0, 1) else value))

    def _listed(self, values: Sequence[Any], kind: Kind) -> str:
        return ", ".join(
            [self.shown(v, kind) for v in values[:_MOST_SHOWN]] + ["…"] * (len(values) > _MOST_SHOWN)
        )

    def name_of(self, slot: int) -> str:
        """Such as `group[1, ann]`."""
        variable, indices = self.owners[slot], []
        offset = slot - variable.slots.start
        for allowed, enum in zip(variable.ranges[::-1], variable.kind.dims[::-1], strict=False):
            offset, at = divmod(offset, len(allowed))
            indices.append(self.shown(allowed[at], Kind("int", enum=enum)))
        return quoted(variable.declaration.name) + (f"[{', '.join(indices[::-1])}]" if indices else "")

"""Whether a whole program is valid MiniZinc, so that a failure to compile it is the compiler's fault."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Literal

from propagators.formats.minizinc.language import signatures, tree
from propagators.formats.minizinc.language.constants import Constants
from propagators.formats.minizinc.language.demands import unmet_demands
from propagators.formats.minizinc.language.scopes import free_names, rewritten
from propagators.formats.minizinc.language.sorts import Sort
from propagators.formats.minizinc.language.tree import Call, Collection, Declaration, Name, Node, Program
from propagators.formats.minizinc.language.types import BOOL, POSITIVE, STRING, Flaw, Overload, Site, Typer

Verdict = Literal["valid", "invalid", "cannot tell"]
WITHOUT_SETS = "nosets.mzn"  # It changes how sets are compiled, and declares nothing that a model needs.


def verdict_on(program: Program) -> Verdict:
    return Typed(program).verdict


def _parts_of(value: Node | None) -> list[Node | None]:
    """What `++` joins in an enum's definition."""
    if isinstance(value, Call) and value.name == "++":
        return [part for side in value.arguments for part in _parts_of(side)]
    return [value]


def names_given_by(item: Node) -> list[str]:
    """What an item declares. An enum that has its value also declares its members and constructors."""
    if isinstance(item, Declaration) and item.type.base == "enum" and item.value is not None:
        parts = _parts_of(item.value)
        members = [x for each in parts for x in (each.items if isinstance(each, Collection) else [each])]
        return [item.name, *(x.name for x in members if isinstance(x, Name | Call) and x.name != "anon_enum")]
    return [item.name] if isinstance(item, Declaration | tree.Function) else []


def merged(program: Program) -> Program:
    """The first assignment to each name moves into its declaration."""
    empty = {each.name for each in program if isinstance(each, Declaration) and each.value is None}
    given = {
        each.name: each
        for each in reversed(program)
        if isinstance(each, tree.Assignment) and each.name in empty
    }
    return tuple(
        replace(each, value=given[each.name].value)
        if isinstance(each, Declaration) and each.name in given
        else each
        for each in program
        if not (isinstance(each, tree.Assignment) and given.get(each.name) is each)
    )


class Typed:
    """Its `program` is a copy with the assignments merged, and `site` types any expression in that."""

    def __init__(self, program: Program) -> None:
        self.program: Program = tuple(rewritten(each, lambda node: node) for each in merged(program))
        self._typer = Typer(frozenset(each.file for each in program if isinstance(each, tree.Include)))
        self._typer.knows_all_names = not any(map(_is_strange, self.program))
        self._givers: dict[str, list[int]] = {}
        for number, item in enumerate(self.program):
            for name in names_given_by(item):
                self._givers.setdefault(name, []).append(number)
        self.needs = [
            {giver for name in free_names(item) for giver in self._givers.get(name, ())}
            - ({number} if isinstance(item, Declaration) and item.type.base == "enum" else set())
            for number, item in enumerate(self.program)
        ]  # the items that each item mentions
        for number in self._in_order():
            self._typer.item, self._typer.free = number, set()
            self._check(self.program[number])

    def site(self, node: Node) -> Site | None:
        return self._typer.sites.get(id(node))

    def sort_of(self, name: str) -> Sort | None:
        return self._typer.names.get(name)

    @cached_property
    def constants(self) -> Constants:
        return Constants(self.program)

    @property
    def type_flaws(self) -> list[Flaw]:
        return self._typer.flaws

    @cached_property
    def flaws(self) -> list[Flaw]:
        """An item that is well typed may still have values that MiniZinc refuses."""
        flawed = {each.item for each in self.type_flaws}
        sound = ((number, item) for number, item in enumerate(self.program) if number not in flawed)
        unmet = [
            Flaw(number, *each)
            for number, item in sound
            for each in unmet_demands(item, self.constants, self.site)
        ]
        return self.type_flaws + unmet

    @property
    def verdict(self) -> Verdict:
        return (
            "invalid"
            if any(each.is_certain for each in self.flaws)
            else "cannot tell"
            if self.flaws
            else "valid"
        )

    def _in_order(self) -> Iterator[int]:
        """Each item comes after those that it needs. What is defined by itself has no type."""
        graph = dict(enumerate(self.needs))
        while True:
            try:
                return iter(list(TopologicalSorter(graph).static_order()))
            except CycleError as error:
                for number in error.args[1]:
                    graph[number] = set()
                    self._typer.flaws.append(Flaw(number, "it is defined by itself", False))
                    self._typer.names |= dict.fromkeys(names_given_by(self.program[number]))

    def _check(self, item: Node) -> None:
        typer = self._typer
        for name in () if isinstance(item, tree.Function) else names_given_by(item):
            if self._declared[name] > 1 or name in signatures.ATOMS:
                typer.flaw(f"{name} is declared twice", True)
        match item:
            case Declaration(tree.Type("enum")):
                self._enum(item)
            case Declaration(name=name, value=value):
                typer.names[name] = typer.declaration(item, value, {})
            case tree.Function():
                return self._function(item)
            case tree.Constraint(value):
                typer.expect(value, BOOL, {}, POSITIVE)
            case tree.Solve(_, objective, annotations):
                typer.annotations(annotations, {})
                if objective is not None:
                    typer.expect(objective, Sort("float", True), {})
                if sum(isinstance(each, tree.Solve) for each in self.program) > 1:
                    typer.flaw("there are two solve items", True)
            case tree.Output(value, None):
                typer.is_output = True
                typer.expect(value, STRING._replace(dims=("",)), {})
                typer.is_output = False
            case tree.Assignment(name):
                typer.flaw(f"{name} is assigned twice, or is not declared", name in self._declared)
            case _ if not isinstance(item, tree.Include) or _is_strange(item):
                typer.flaw("we do not know what it holds")
        if typer.free - {POSITIVE}:
            typer.flaw("a `let` has a free variable in a negative or mixed context", True)
        return None

    @cached_property
    def _declared(self) -> Counter[str]:
        return Counter(
            x for each in self.program if isinstance(each, Declaration) for x in names_given_by(each)
        )

    def _enum(self, item: Declaration) -> None:
        self._typer.names |= dict.fromkeys(names_given_by(item), Sort("int", enum=item.name))
        self._typer.names[item.name] = Sort("int", is_set=True, enum=item.name)
        for part in _parts_of(item.value):
            match part:
                case Collection("set", members) if all(isinstance(each, Name) for each in members):
                    pass
                case Call("anon_enum", (count,)) if part is item.value:
                    self._typer.expect(count, Sort("int"), {})
                case Call(maker, (Call("..") as numbers,)) if not self._typer.library(maker):
                    self._typer.expect(numbers, Sort("int", is_set=True), {})
                    made = Overload([Sort("int")], Sort("int", enum=item.name), frozenset())
                    self._typer.functions.setdefault(maker, []).append(made)
                case _:
                    self._typer.flaw(f"we do not know the members of {item.name}")

    def _function(self, item: tree.Function) -> None:
        typer = self._typer
        bases = (each.type.base for each in item.parameters)
        typer.generic = {base for base in bases if isinstance(base, str) and base.startswith("$$")}
        scope = {each.name: typer.declared(each.type, {}) for each in item.parameters}
        result = typer.declared(item.result, scope) if item.result else Sort("bool", item.kind == "predicate")
        parameters, overloads = (
            [each for each in scope.values() if each],
            typer.functions.setdefault(item.name, []),
        )
        is_plain = not item.captures and all(each.value is None for each in item.parameters)
        parameters = list(map(_from_outside, parameters))
        is_new = all(each and each.parameters != parameters for each in overloads)
        if item.body is not None:
            typer.expect(item.body, result, scope, POSITIVE)
        typer.annotations(item.annotations, scope)
        typer.generic = set()
        if item.body and result and len(parameters) == len(item.parameters) and is_plain and is_new:
            is_total = (
                Name("promise_total") in item.annotations and typer.free <= {POSITIVE} and not result.is_bool
            )
            overloads.append(
                Overload(parameters, _from_outside(result), frozenset(() if is_total else typer.free))
            )
        else:
            overloads.append(None)
            typer.flaw(f"we cannot type the function {item.name}")
        if typer.library(item.name):
            typer.flaw(f"the library also has a function {item.name}")


def _from_outside(sort: Sort) -> Sort:
    """What is one unknown enum inside a function may be any enum in a call."""

    def freed(enum: str) -> str:
        return f"${enum}" if enum.startswith("$") else enum

    return sort._replace(enum=freed(sort.enum), dims=tuple(map(freed, sort.dims)))


def _is_strange(item: Node) -> bool:
    """Whether it may declare names that we do not know."""
    if isinstance(item, tree.Include):
        is_known = item.file in (signatures.ALL_GLOBALS, WITHOUT_SETS)
        return not (is_known or (item.file.endswith(".mzn") and signatures.global_forms(item.file[:-4])))
    return isinstance(item, tree.Raw)

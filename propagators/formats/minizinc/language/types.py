"""The type of each expression in its scope. Whatever we are not sure of has no type, and leaves a `Flaw`."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from propagators.formats.minizinc.language import signatures, tree
from propagators.formats.minizinc.language.printing import shown
from propagators.formats.minizinc.language.sorts import Sort, applied, fits, joined
from propagators.formats.minizinc.language.tree import Call, Collection, Const, Declaration, Name, Node

Scope = Mapping[str, Sort | None]
POSITIVE, MIXED, NEGATIVE = 1, 0, -1
BOOL, INT, ANN, STRING = Sort("bool", True), Sort("int", True), Sort("ann"), Sort("string")

_RESERVED = ("_", "mzn_")  # The library declares many names that start so.
_BASES = {bool: "bool", int: "int", float: "float", str: "string"}
# How the context of a call passes to each Boolean argument. That of any other is mixed.
_SIGNS = {
    "not": (-1,),
    "->": (-1, 1),
    "<-": (1, -1),
    "/\\": (1, 1),
    "\\/": (1, 1),
    "forall": (1,),
    "exists": (1,),
}


class Flaw(NamedTuple):
    """The `reason` is a clause. Unless the flaw `is_certain`, MiniZinc may well allow it."""

    item: int
    reason: str
    is_certain: bool


class Site(NamedTuple):
    """An expression's type, and those of the names that are bound around it inside its item."""

    sort: Sort | None
    scope: Scope


class Overload(NamedTuple):
    """A user's function. `free` has the contexts, within its call, of the free variables in its `let`s."""

    parameters: Sequence[Sort]
    result: Sort
    free: frozenset[int]


class Typer:
    """`sites` are by the identity of each node, so they serve only for a tree that shares none."""

    def __init__(self, included: frozenset[str]) -> None:
        self.included = included
        self.names: dict[str, Sort | None] = dict.fromkeys(signatures.ATOMS, ANN)
        self.functions: dict[str, list[Overload | None]] = {}
        self.sites: dict[int, Site] = {}
        self.flaws: list[Flaw] = []
        self.item = 0
        self.free: set[int] = set()  # the contexts of the free variables in the `let`s that were just met
        self.is_output = False  # In an output item, the model's variables are constants.
        self.knows_all_names = True
        self.generic: set[str] = (
            set()
        )  # the variables such as `$$E` among the parameters of the function in hand

    def flaw(self, reason: str, is_certain: bool = False) -> None:
        self.flaws.append(Flaw(self.item, reason, is_certain))

    def of(self, node: Node, scope: Scope, sign: int = MIXED) -> Sort | None:
        """If it is Boolean, `sign` is its context within its parent. Anything else has its parent's."""
        flaws, outer, self.free = len(self.flaws), self.free, set()
        sort = self._of(node, scope)
        self.free = outer | {each * sign if sort and sort.base == "bool" else each for each in self.free}
        if sort is not None and not sort.exists:
            sort = None
        if sort is None and len(self.flaws) == flaws:
            self.flaw(f"we cannot type {shown(node)[:60]}")
        self.sites[id(node)] = Site(sort, scope)
        return sort

    def expect(self, node: Node, wanted: Sort | None, scope: Scope, sign: int = MIXED) -> None:
        given = self.of(node, scope, sign)
        if given is None or wanted is None:
            return
        if isinstance(node, Collection | tree.Comprehension) and not any(given.dims):
            wanted = wanted._replace(dims=("",) * len(wanted.dims))
        if not fits(given, wanted):
            # We take a `let` for a variable if it has one, and MiniZinc does not always.
            is_var = given.is_var and not any(isinstance(each, tree.Let) for each in tree.walk(node))
            is_certain = is_var > wanted.is_var or given.is_bool < wanted.is_bool
            self.flaw(f"{shown(node)[:60]} has the wrong type", is_certain)

    def _of(self, node: Node, scope: Scope) -> Sort | None:
        match node:
            case Const(value):
                return Sort(_BASES[type(value)]) if value is not None else None
            case Name(name) if name in scope:
                return scope[name]
            case Name(name):
                if name not in self.names:
                    self.flaw(
                        f"{name} is not declared", self.knows_all_names and not name.startswith(_RESERVED)
                    )
                sort = self.names.get(name)
                return sort._replace(is_var=False) if sort and self.is_output else sort
            case Call():
                return self._call(node, scope)
            case tree.Index(array, indices):
                return self._access(self.of(array, scope), indices, scope)
            case Collection(kind, items):
                return self._literal(kind, items, scope)
            case tree.Comprehension():
                return self._comprehension(node, scope)
            case tree.If(conditions, results, otherwise):
                tests = [self.of(each, scope) for each in conditions]
                sort = self._join((*results, otherwise or Const(True)), scope)
                if sort is None or not all(each and fits(each, BOOL) for each in tests):
                    return None
                is_var = any(each and each.is_var for each in tests)
                return (
                    None if (is_var and sort.dims) or not (otherwise or sort.is_bool) else sort.lifted(is_var)
                )
            case tree.Let():
                return self._let(node, scope)
            case tree.Annotated(value, annotations):
                self.annotations(annotations, scope)
                return self.of(value, scope, POSITIVE)
        return None

    def annotations(self, annotations: Sequence[Node], scope: Scope) -> None:
        for each in annotations:
            self.expect(each, STRING if isinstance(each, Const) else ANN, scope)

    def _join(self, nodes: Sequence[Node], scope: Scope) -> Sort | None:
        sorts = [self.of(each, scope, POSITIVE) for each in nodes]
        return None if None in sorts else joined([each for each in sorts if each])

    def library(self, name: str) -> list[tree.Function]:
        is_included = not self.included.isdisjoint(signatures.files_with(name))
        return (
            signatures.operations(name)
            + signatures.reflections(name)
            + signatures.global_forms(name) * is_included
        )

    def _call(self, call: Call, scope: Scope) -> Sort | None:
        name, signs = call.name, _SIGNS.get(call.name, ()) + (MIXED,) * len(call.arguments)
        sorts = [self.of(each, scope, own) for each, own in zip(call.arguments, signs, strict=False)]
        given = [each for each in sorts if each]
        library = self.library(name)
        if len(given) < len(sorts) or (library and name in self.functions):
            return None
        for form in library:
            assert form.result is not None
            is_operation = any(form is each for each in signatures.operations(name))
            is_global = not is_operation and not signatures.reflections(name)
            parameters = [_formal(each.type) for each in form.parameters]
            if result := applied(parameters, _formal(form.result), given, mixes=not is_global):
                return result.lifted(is_global or (is_operation and any(each.is_var for each in given)))
        overloads = self.functions.get(name, [])
        fitting = [(each, sort) for each in overloads if each and (sort := applied(*each[:2], given))]
        if not fitting or None in overloads or len({sort.lifted() for _, sort in fitting}) > 1:
            return None
        self.free = self.free.union(*(each.free for each, _ in fitting))
        least = (
            sort
            for each, sort in fitting
            if all(all(map(fits, each.parameters, other.parameters)) for other, _ in fitting)
        )
        return next(least, None) if fitting[1:] else fitting[0][1]

    def _access(self, array: Sort | None, indices: Sequence[Node], scope: Scope) -> Sort | None:
        whole = Sort("", is_set=True)
        sorts = [whole if each == Call("..", ()) else self.of(each, scope) for each in indices]
        if array is None or len(array.dims) != len(sorts) or not (array.base or array.is_set):
            return None
        kept, is_var = list[str](), False
        for node, sort, enum in zip(indices, sorts, array.dims, strict=True):
            if sort is None or not fits(sort, Sort("int", not sort.is_set, sort.is_set, enum=enum)):
                return None
            if sort.is_set and not (isinstance(node, Call) and node.name == ".."):
                return None  # A slice must have no gaps.
            kept, is_var = kept + [enum] * sort.is_set, is_var or sort.is_var
        return None if kept and is_var else array._replace(dims=tuple(kept)).lifted(is_var)

    def _literal(self, kind: str, items: Sequence[Node], scope: Scope) -> Sort | None:
        if kind == "string":
            sorts = [self.of(each, scope) for each in items]
            return STRING if all(each and not each.is_var for each in sorts) else None
        sort = self._join(items, scope)
        if kind == "matrix":
            return (
                sort._replace(dims=("", ""))
                if sort and len({len(tree.children(row)) for row in items}) == 1
                else None
            )
        return _collected(kind, sort)

    def _comprehension(self, node: tree.Comprehension, scope: Scope) -> Sort | None:
        is_var, is_sure = False, True
        for generator in node.generators:
            member = source = self.of(generator.source, scope)
            if source and not generator.assigns:
                is_var |= source.is_var and not source.dims
                member = source.item if source.dims else source._replace(is_set=False, is_var=False)
                member = member if source.dims or (source.is_set and source.base != "float") else None
            scope = {**scope, **dict.fromkeys(generator.names, member)}
            is_sure &= member is not None
            if generator.where is not None:
                test = self.of(generator.where, scope)
                is_sure &= test is not None and fits(test, BOOL)
                is_var |= test is not None and test.is_var
        body = self.of(node.body, scope, POSITIVE)
        if body is None or not is_sure:
            return None
        return _collected(
            node.kind, body.lifted(is_var)._replace(is_opt=body.is_opt or (is_var and node.kind == "array"))
        )

    def _let(self, node: tree.Let, scope: Scope) -> Sort | None:
        names = [each.name for each in node.items if isinstance(each, Declaration)]
        if len(set(names)) < len(names):
            self.flaw("a `let` declares a name twice", True)
        is_var = False
        for each in node.items:
            if isinstance(each, Declaration):
                sort = self.declaration(each, each.value, {**scope, each.name: None})
                scope = {**scope, each.name: sort}
                self.free |= {POSITIVE} if each.value is None else set()
            else:
                self.expect(each.value, BOOL, scope, POSITIVE)
                sort = self.sites[id(each.value)].sort
            is_var |= sort is None or sort.is_var
        body = self.of(node.body, scope, POSITIVE)
        return body and body.lifted(is_var)

    def declaration(self, node: Declaration, value: Node | None, scope: Scope) -> Sort | None:
        type = node.type
        self.annotations(node.annotations, scope)
        if Name("output_only") in node.annotations:
            self.flaw("we do not know where an `output_only` name may be used")
        if type.inst == "any" and value is not None and not type.base:
            return self.of(value, scope)
        sort = self.declared(type, scope)
        if value is not None:
            self.expect(value, sort, scope)
        elif type.inst != "var":
            self.flaw(
                f"the parameter {node.name} has no value",
                self.knows_all_names and type.base != "ann" and not type.is_opt,
            )
        elif any(isinstance(each, tree.Type) and isinstance(each.base, str) for each in type.indices):
            self.flaw(f"the array {node.name} has no index set", self.knows_all_names)
        elif type.is_set and type.base == "int":
            self.flaw(f"the set {node.name} has no bounds")
        return sort

    def declared(self, type: Node, scope: Scope) -> Sort | None:
        """The type that a declaration states."""
        sort = None
        if isinstance(type, tree.Type) and type.size is None and type.inst != "any":
            dims = [self.declared(each, scope) for each in type.indices]
            if isinstance(type.base, Node):
                domain = self.of(type.base, scope)
                sort = domain if domain and domain.is_set and not (domain.is_var or domain.dims) else None
            elif type.base in (*_BASES.values(), "ann"):
                sort = Sort(type.base)
            elif type.base in self.generic:
                sort = Sort("int", enum=type.base[1:])  # Inside the function it is one unknown enum.
            if sort and all(each and each._replace(enum="") == Sort("int") for each in dims):
                enums = tuple(each.enum for each in dims if each)
                sort = Sort(
                    sort.base or "int", type.inst == "var", type.is_set, enums, sort.enum, type.is_opt
                )
                if sort.exists:
                    return sort
        self.flaw(f"we do not know the type {shown(type)[:60]}")
        return None


def _collected(kind: str, item: Sort | None) -> Sort | None:
    if item is None or item.dims or kind not in ("set", "array"):
        return None
    if kind == "array":
        return item._replace(dims=("",))
    return None if item.is_set else item._replace(is_set=True)


def _formal(type: Node) -> Sort:
    """A type in the library's signatures, which has no domain."""
    assert isinstance(type, tree.Type) and isinstance(type.base, str)
    base, enum = ("int", type.base) if type.base.startswith("$$") else (type.base, "")
    dims = tuple(sort.enum or sort.base.removeprefix("int") for sort in map(_formal, type.indices))
    return Sort(base, type.inst == "var", type.is_set, dims, enum, type.is_opt)

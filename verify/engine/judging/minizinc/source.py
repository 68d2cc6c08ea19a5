"""The model that we give to MiniZinc: the user's items, one a line, without what cannot change a solution."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.printing import quoted, shown
from propagators.formats.minizinc.language.tree import Call, Declaration, Item, Name, Node, Program, walk
from verify.engine.judging.minizinc import library
from verify.engine.judging.minizinc.running import Frame

FILE = "setverify_model.mzn"
# MiniZinc leaves these calls in its output. SHOWN tells what became of a variable, which may have been fixed
# or made one with another. HOLDS has a constraint that we require, and that MiniZinc must leave open.
SHOWN, HOLDS = "setverify_shown_", "setverify_holds"
_MARKERS = "".join(
    f"predicate {SHOWN}{kind}(int: n, array[int] of var {type}: x);\n"
    f"predicate setverify_show(int: n, array[int] of var {type}: x) = {SHOWN}{kind}(n, x);\n"
    for kind, type in (("int", "int"), ("bool", "bool"), ("set", "set of int"))
)
_MARKERS += "predicate setverify_show(int: n, array[int] of var float: x) = true;\n"
_MARKERS += f"predicate {HOLDS}(var bool: b);\n"
_REFLECTION = "lb ub dom dom_size lb_array ub_array dom_array dom_bounds_array is_fixed has_bounds has_ub_set"
_RANDOM = """bernoulli binomial cauchy chisquared discrete_distribution exponential fdistribution gamma
    lognormal normal poisson tdistribution uniform weibull"""


def _is_for_display(item: Item) -> bool:
    """Whether it serves only the output or the search."""
    match item:
        case Declaration(type, annotations=notes):
            return type.base == "ann" or Name("output_only") in notes
        case tree.Function(kind, result=result):
            return kind == "annotation" or (result is not None and result.base == "ann")
        case tree.Raw(text):
            return text.startswith(("output ", "output[", "output("))
    return isinstance(item, tree.Output)


def _bare(node: Node) -> Node:
    """A function's own annotations stay, since `promise_total` changes its meaning."""
    if isinstance(node, tree.Annotated):
        return _bare(node.value)
    if isinstance(node, Declaration | tree.Solve):
        node = replace(node, annotations=())
    return node.with_children(list(map(_bare, parts))) if (parts := tree.children(node)) else node


def _renamed(node: Node, names: Collection[str]) -> Node:
    if parts := tree.children(node):
        node = node.with_children([_renamed(part, names) for part in parts])
    if (
        isinstance(node, Call)
        and node.name in names
        and (node.name, len(node.arguments)) in library.renamable()
    ):
        return replace(node, name=library.RENAMED + node.name)
    return node


def calls_in(node: Node) -> set[str]:
    return {each.name for each in walk(node) if isinstance(each, Call)}


@dataclass(frozen=True)
class Source:
    """An item keeps its number when others are dropped, since it then becomes None.

    We ask what became of the `variables`, and cannot follow the `hidden` ones. Calls of the `renamed` globals
    go to our library, and so do the standard library's if it `replaces_files`.
    """

    items: Sequence[Item | None]
    variables: Sequence[Declaration]
    hidden: Sequence[str]
    renamed: frozenset[str]
    replaces_files: bool = True

    @staticmethod
    def of(program: Program, printed: Collection[str]) -> "Source":
        unused = {each.name for each in program if isinstance(each, Declaration) and _is_for_display(each)}
        items: list[Item] = [
            _bare(item)  # type: ignore[misc]
            for item in program
            if not (_is_for_display(item) or (isinstance(item, tree.Assignment) and item.name in unused))
        ]
        declared = [each for each in items if isinstance(each, Declaration)]
        synonyms = {Name(each.name) for each in declared if each.type.base == "type"}
        variables, hidden = [], []
        for each in declared:
            base = each.type.base
            is_compound = isinstance(base, tree.Type) or base in synonyms
            is_compound |= isinstance(base, tree.Collection) and base.kind in ("tuple", "record")
            if each.type.inst == "var" or each.name in printed:
                is_followed = not (is_compound or each.type.is_opt or base in ("string", "", "enum"))
                variables.append(each) if is_followed else hidden.append(each.name)
        own = {item.name for item in items if isinstance(item, tree.Function)}
        return Source(items, variables, hidden, frozenset(name for name, _ in library.renamable()) - own)

    @cached_property
    def free(self) -> list[Declaration]:
        """The variables that have no definition."""
        assigned = {item.name for item in self.items if isinstance(item, tree.Assignment)}
        return [each for each in self.variables if each.value is None and each.name not in assigned]

    @cached_property
    def chosen(self) -> list[str]:
        """The variables that decide the others: the free ones, and arrays whose values have a `_`."""
        valued = (x for x in self.items if isinstance(x, Declaration | tree.Assignment) and x.value)
        return [*(x.name for x in self.free), *(x.name for x in valued if Name("_") in walk(x))]

    @cached_property
    def calls(self) -> set[str]:
        """What it calls, and does not define."""
        own = {item.name for item in self.items if isinstance(item, tree.Function)}
        return {name for item in self.items if item for name in calls_in(item)} - own

    @property
    def reflects(self) -> bool:
        """Whether it reads a variable's domain, and so may mean something else once that has a value."""
        return not self.calls.isdisjoint(_REFLECTION.split())

    def random_calls(self) -> set[str]:
        """These give another model in each compilation."""
        return self.calls.intersection(_RANDOM.split())

    def with_item(self, number: int, item: Item | None) -> "Source":
        return replace(self, items=[*self.items[:number], item, *self.items[number + 1 :]])

    def with_data(self, data: Sequence[Item]) -> "Source":
        return replace(self, items=[*self.items, *data])

    def numbers_in(self, frames: Sequence[Frame]) -> list[int]:
        """The items that these frames lie in."""
        lines = (frame.line for frame in frames if frame.file.endswith(FILE))
        return list(dict.fromkeys(line - 1 for line in lines if 0 < line <= len(self.items)))

    def items_in(self, frames: Sequence[Frame]) -> list[Item]:
        return [item for number in self.numbers_in(frames) if (item := self.items[number])]

    def files(self) -> dict[str, str]:
        text = "".join(f"{line}\n" for line in self._lines()) + _MARKERS + library.declarations()
        return {FILE: text, **(library.replaced_files() if self.replaces_files else {})}

    def _lines(self) -> Iterator[str]:
        for item in self.items:
            is_renamed = item and not self.renamed.isdisjoint(calls_in(item))
            yield f"{shown(_renamed(item, self.renamed) if is_renamed else item)};" if item else ""
        for number, each in enumerate(self.variables):
            listed = f"array1d({quoted(each.name)})" if each.type.indices else f"[{quoted(each.name)}]"
            yield f"constraint setverify_show({number}, {listed});"

"""A whole MiniZinc model as it is written, with its data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.printing import text_of
from propagators.formats.minizinc.language.scopes import bound_names
from propagators.formats.minizinc.language.signatures import ALL_GLOBALS
from propagators.formats.minizinc.language.tokens import IDENTIFIER, INVERSE
from propagators.formats.minizinc.language.tree import Call, Collection, Const, Name, Node, Program, walk
from propagators.formats.minizinc.language.validity import merged, names_given_by
from propagators.formats.written import Written

UNBOUNDED = 2**64  # the number of values that a domain with no bounds counts as
PIN = tree.Place("a pin")  # the place of a constraint that shrinking adds, to hold a variable at its value
PREFERRED = (
    "<->",
    "=",
    "union",
    "subset",
    "<",
    "+",
)  # Of models that are otherwise alike, one with these is smaller.
COPIES = 1000  # A comprehension outweighs this many copies of one inside it, so that unrolling it is a gain.


@dataclass(frozen=True, eq=False)
class MiniZincModel(Written):
    """If it `is_known_valid`, then a failure to compile it is the compiler's fault."""

    program: Program
    is_known_valid: bool = False

    def changed(self, program: Program) -> "MiniZincModel":
        return replace(self, program=program, files=())

    @property
    def suffix(self) -> str:
        return ".mzn"

    @cached_property
    def text(self) -> str:
        return text_of(self.program)

    @cached_property
    def size(self) -> tuple[int, ...]:
        """What a reader must look up or unroll comes before length, so a cut may trade the one for the other.

        The definition of a variable counts as a constraint, and a pin does not.
        """
        items = [each for each in self.program if not is_pin(each)]
        declared = [each for each in items if isinstance(each, tree.Declaration)]
        variables = {each.name for each in declared if each.type.inst}
        given = [
            each for each in items if isinstance(each, tree.Declaration | tree.Assignment) and each.value
        ]
        definitions = sum(each.name in variables for each in given)
        nodes = [node for item in items for node in walk(item)]
        return (
            sum(isinstance(each, tree.Constraint) for each in items) + definitions,
            sum(isinstance(each, tree.Output | tree.Raw | tree.Assignment) for each in items),
            sum(isinstance(each, tree.Solve) and each.goal != "satisfy" for each in items),
            sum(isinstance(each, tree.Function) for each in items),
            len(declared) - len(variables) + sum(each.type.base == "enum" for each in declared),
            definitions,
            sum(bool(each.type.indices) for each in declared),
            sum(map(_loops, items)),
            sum(isinstance(node, tree.Let) for node in nodes),
            sum(map(_weight, items)),
            tree.Include(ALL_GLOBALS) in items,
            len(items),
            len(self.program),
            sum(map(_members, nodes)),
            sum(oddness(x.value) for x in nodes if isinstance(x, Const) and type(x.value) is int),
            len(self.text),
        )

    @cached_property
    def features(self) -> frozenset[str]:
        own = set(_own_names(merged(self.program)))
        found = {feature for item in merged(self.program) if not is_pin(item) for feature in _features(item)}
        return frozenset(each for each in found if each.removesuffix(INVERSE) not in own)

    @cached_property
    def _declared(self) -> frozenset[str]:
        return frozenset(each.name for each in self.program if isinstance(each, tree.Declaration))

    def declares(self, name: str) -> bool:
        return name in self._declared


def is_literal(node: Node) -> bool:
    """Whether it is a constant, or a set or an array that is spelt out in constants."""
    match node:
        case Call("..", (Const(), Const())) | Const():
            return True
        case Collection(_, parts):
            return all(map(is_literal, parts))
        case Call(name, parts):
            return bool(re.fullmatch(r"array\dd", name)) and all(map(is_literal, parts))
    return False


def oddness(number: int) -> int:
    """The plainest number is 1, then 2, then 0, which is more often a special case."""
    return abs(4 * number - 5)


def is_pin(item: Node) -> bool:
    return isinstance(item, tree.Constraint) and item.place == PIN


def _loops(node: Node) -> int:
    inside = sum(map(_loops, tree.children(node)))
    return COPIES * (inside + 1) * len(node.generators) if isinstance(node, tree.Comprehension) else inside


def _weight(node: Node) -> int:
    """A constant is lighter than a name, and a name than a call. A plain declaration weighs nothing."""
    match node:
        case Const() | Call("..") | Collection("set") if is_literal(node):
            return 1
        case tree.Type(base, indices=indices):
            parts = (base, *indices) if isinstance(base, Node) else indices
            return sum(_weight(part) for part in parts if not is_literal(part))
        case Name():
            return 2
    own = 0 if isinstance(node, tree.Declaration | tree.Include) else 10
    if isinstance(node, Call) and node.name in PREFERRED:
        own -= 3 if node.name == "<->" else 1  # So `p <-> q` is lighter even than `not q`.
    return own + sum(map(_weight, tree.children(node)))


def _members(node: Node) -> int:
    match node:
        case Call("..", (Const(int(low)), Const(int(high)))):
            return max(high - low + 1, 0)
        case Collection("set", members):
            return len(members)
        case tree.Type("int", "var"):
            return UNBOUNDED
    return 0


def _own_names(program: Program) -> Iterator[str]:
    for item in program:
        yield from (*names_given_by(item), *bound_names(item))
        if isinstance(item, tree.Raw) and not item.text.startswith(("constraint", "solve", "output")):
            yield from re.findall(IDENTIFIER, item.text)


def _features(node: Node) -> Iterator[str]:
    if is_literal(node):
        return
    match node:
        case Call(name) | Name(name):
            yield name
        case tree.Index(_, indices) if not all(map(is_literal, indices)):
            yield "array access"
        case tree.Declaration(tree.Type("enum")):
            yield "enum"
            return
        case Collection("set"):
            yield "set literal"
        case tree.Comprehension(kind, _, generators):
            yield f"{kind} comprehension"
            yield from ("where" for each in generators if each.where is not None)
        case tree.If() | tree.Let() | tree.Output():
            yield type(node).__name__.lower()
        case tree.Function(kind):
            yield kind
        case tree.Solve(goal) if goal != "satisfy":
            yield "an objective"
        case tree.Type(is_opt=True):
            yield "opt"
    for child in tree.children(node):
        yield from _features(child)

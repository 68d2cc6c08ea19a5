"""The tree of a MiniZinc program. Nodes are immutable, and equal whatever their places.

`children` and `Node.with_children` list and replace the parts of any node, so a walk needs no case for each.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Self

from propagators.model.whole import Goal


class Place(NamedTuple):
    file: str = ""
    line: int = 0

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}"


@dataclass(frozen=True, slots=True)
class Node:
    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._fields()

    def _fields(self) -> tuple[Any, ...]:
        names: tuple[str, ...] = self.__match_args__
        return tuple([getattr(self, name) for name in names])

    def with_children(self, parts: Sequence["Node"]) -> Self:
        """This node with `parts` for its `children`, of which there must be as many."""
        rest = iter(parts)

        def renewed(old: Any) -> Any:
            if isinstance(old, Node):
                return next(rest)
            return tuple(map(renewed, old)) if type(old) is tuple else old

        return type(self)(*map(renewed, self._fields()))


def children(node: Node) -> list[Node]:
    """The nodes directly inside this one, in the order of its fields."""
    found = []
    for part in node._fields():
        if isinstance(part, Node):
            found.append(part)
        elif type(part) is tuple and part and isinstance(part[0], Node):
            found += part
    return found


def walk(node: Node) -> Iterator[Node]:
    """The node and all that are inside it, each before its children."""
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        waiting += reversed(children(node))


@dataclass(frozen=True, slots=True, eq=False)
class Const(Node):
    """A literal, which may be negative. None is `<>`, and `math.inf` is `infinity`."""

    value: bool | int | float | str | None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Const) and (type(self.value), self.value) == (type(other.value), other.value)

    def __hash__(self) -> int:
        return hash(self.value)


@dataclass(frozen=True, slots=True)
class Name(Node):
    """An identifier without its quotes, or `_`."""

    name: str


@dataclass(frozen=True, slots=True)
class Call(Node):
    """A call, or an operator in its ASCII spelling, such as "union", "=", "not" or "..".

    `forall(i in S)(p)` is the call of "forall" on one comprehension. An "o" stands for the missing end of a
    range, so `3..` calls "..o" and `..<3` calls "o..<". A bare `..` has no arguments.
    """

    name: str
    arguments: tuple[Node, ...]
    place: Place = field(default=Place(), compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Index(Node):
    """An access to an array, which is a slice if an index is a set."""

    array: Node
    indices: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Field(Node):
    """A field of a record, or of a tuple if the name is a number."""

    owner: Node
    name: str


@dataclass(frozen=True, slots=True)
class Keyed(Node):
    """`key: value`, in an indexed array literal or comprehension, in a record, or as a named argument."""

    key: Node
    value: Node


@dataclass(frozen=True, slots=True)
class Collection(Node):
    """A literal with parts. A "matrix" holds its rows as arrays, and a "cube" holds matrices.

    The parts of an interpolated "string" are text and expressions by turns, with text first and last.
    """

    kind: Literal["set", "array", "matrix", "cube", "tuple", "record", "string"]
    items: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Generator(Node):
    """`i, j in source where …`, or `i = source where …` if it `assigns`."""

    names: tuple[str, ...]
    source: Node
    where: Node | None = None
    assigns: bool = False


@dataclass(frozen=True, slots=True)
class Comprehension(Node):
    kind: Literal["set", "array"]
    body: Node
    generators: tuple[Generator, ...]


@dataclass(frozen=True, slots=True)
class If(Node):
    """There is a result for each condition. Those after the first are its `elseif`s."""

    conditions: tuple[Node, ...]
    results: tuple[Node, ...]
    otherwise: Node | None = None


@dataclass(frozen=True, slots=True)
class Annotated(Node):
    value: Node
    annotations: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Type(Node):
    """`array[indices] of inst opt set(size) of base`. An index is a type, or in 2.10 a `Generator`.

    The `base` is a keyword such as "int", a variable such as "$T", or a domain such as `1..n`. A tuple or
    record type has a `Collection` there, of types or declarations. The type of an enum's declaration has
    the base "enum", that of a synonym has "type", and the index of a `list of` has "list".
    """

    base: str | Node
    inst: Literal["", "var", "any"] = ""
    is_set: bool = False
    indices: tuple[Node, ...] = ()
    is_opt: bool = False
    size: Node | None = None


@dataclass(frozen=True, slots=True)
class Declaration(Node):
    """An item, a part of a `let`, a parameter or the field of a record type. A parameter may lack a name."""

    type: Type
    name: str
    value: Node | None = None
    annotations: tuple[Node, ...] = ()
    place: Place = field(default=Place(), compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Constraint(Node):
    value: Node
    label: Node | None = None
    place: Place = field(default=Place(), compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Let(Node):
    items: tuple[Declaration | Constraint, ...]
    body: Node


@dataclass(frozen=True, slots=True)
class Assignment(Node):
    name: str
    value: Node
    place: Place = field(default=Place(), compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Function(Node):
    """Only a "function" has a `result`. `captures` is the name after `ann:`, if there is one."""

    kind: Literal["function", "predicate", "test", "annotation"]
    name: str
    parameters: tuple[Declaration, ...]
    body: Node | None = None
    result: Type | None = None
    annotations: tuple[Node, ...] = ()
    captures: str = ""
    place: Place = field(default=Place(), compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Solve(Node):
    goal: Goal = "satisfy"
    objective: Node | None = None
    annotations: tuple[Node, ...] = ()
    place: Place = field(default=Place(), compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Output(Node):
    value: Node
    section: Node | None = None
    place: Place = field(default=Place(), compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Include(Node):
    file: str
    place: Place = field(default=Place(), compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Raw(Node):
    """An item that we did not parse, on one line and without its semicolon. The `reason` is a clause."""

    text: str
    reason: str = field(default="", compare=False)
    place: Place = field(default=Place(), compare=False, repr=False)


Item = Include | Declaration | Assignment | Constraint | Function | Solve | Output | Raw
Program = tuple[Item, ...]

"""A layout says what stands in each place of a constraint's arguments: a variable, or a constant."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from propagators.model.integers import as_integer
from propagators.model.multiset import Multiset

T = TypeVar("T", covariant=True)


@dataclass(frozen=True, slots=True)
class Array(Generic[T]):
    """An array whose indices start at `first`. An index outside `indices` is an `IndexError`."""

    items: Sequence[T]
    first: int = 1

    def __post_init__(self) -> None:
        if type(self.items) is not tuple:
            object.__setattr__(self, "items", tuple(self.items))
        if type(self.first) is not int:
            object.__setattr__(self, "first", as_integer(self.first, "an array's first index"))

    @property
    def indices(self) -> range:
        return range(self.first, self.first + len(self.items))

    def __getitem__(self, index: int) -> T:
        if not 0 <= index - self.first < len(self.items):
            raise IndexError(f"index {index} is outside {self.first}..{self.first + len(self.items) - 1}")
        return self.items[index - self.first]

    def __iter__(self) -> Iterator[T]:
        return iter(self.items)

    def __reversed__(self) -> Iterator[T]:
        return reversed(self.items)

    def __len__(self) -> int:
        return len(self.items)


@dataclass(frozen=True, slots=True)
class Ref:
    """The variable at this `row` of an instance's domains. A variable given twice has one row."""

    row: int


# A Boolean constant is 0 or 1, and a set constant is a `Multiset`.
Place = Ref | int | Multiset
Argument = Place | Array[Place]
Layout = tuple[Argument, ...]  # one argument for each parameter


def places_of(argument: Argument) -> Sequence[Place]:
    return argument.items if isinstance(argument, Array) else (argument,)


def all_places(layout: Iterable[Argument]) -> list[Place]:
    return [place for argument in layout for place in places_of(argument)]


def map_places(argument: Argument, change: Callable[[Any], Any]) -> Any:
    """The argument with `change` applied to it, or to each of its items."""
    if isinstance(argument, Array):
        return Array(tuple(map(change, argument.items)), argument.first)
    return change(argument)


def spelled(argument: Argument, name: Callable[[Any], str]) -> str:
    """An argument as a call shows it: `A`, `[A, B]`, or `[A, B] from 0`."""
    if not isinstance(argument, Array):
        return name(argument)
    listed = f"[{', '.join(map(name, argument))}]"
    return listed if argument.first == 1 else f"{listed} from {argument.first}"

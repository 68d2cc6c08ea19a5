"""An instance under construction, in which every value and variable says what it stands for."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from propagators.model import Kind, Multiset
from reductions.formula import Model
from reductions.normal import Normal


@dataclass
class Gadget:
    """A variable of the instance. `choose` gives, for a model, what it takes beyond `lb`."""

    name: str
    meaning: str
    lb: list[int]
    optional: list[int]
    choose: Callable[[Model], Iterable[int]]
    card: int | None = None


@dataclass
class Construction:
    """`is_true(x, xs)` reads variable x of the formula off a solution. Intersections are held to k = 1."""

    cnf: Normal
    kind: Kind = "set"
    rows: list[Gadget] = field(default_factory=list)
    meanings: list[str] = field(default_factory=list)  # of the values 1, 2, …
    union: list[int] | None = None  # fixed; if None, a union is left free
    is_true: Callable[[int, Sequence[Multiset]], bool] = field(init=False)

    def value(self, meaning: str) -> int:
        """A new value, larger than all before it."""
        self.meanings.append(meaning)
        return len(self.meanings)

    def literal_values(self) -> dict[int, int]:
        return {literal: self.value(f"the literal {self.cnf.name(literal)}") for literal in self.cnf.literals}

    def variable(
        self,
        name: str,
        meaning: str,
        lb: Iterable[int] = (),
        optional: Iterable[int] = (),
        choose: Callable[[Model], Iterable[int]] = lambda model: (),
        card: int | None = None,
    ) -> int:
        """Add a variable, and give its index."""
        self.rows.append(Gadget(name, meaning, list(lb), list(optional), choose, card))
        return len(self.rows) - 1

    def true_literals(self, value: dict[int, int], card: int | None = None) -> None:
        """Add S, a set of the literals' values, off which the formula's model is read."""

        def choose(model: Model) -> list[int]:
            return [value[x if x in model else -x] for x in self.cnf.variables]

        s = self.variable("S", "the true literals", (), value.values(), choose, card)
        self.is_true = lambda x, xs: value[x] in xs[s]

    def true_literal(self, x: int, lb: list[int], value: dict[int, int], card: int | None = None) -> int:
        """Add a set that takes the value of x's true literal, and give its index."""
        name, literals = self.cnf.name(x), [value[-x], value[x]]
        meaning = f"takes the true literal of {name}"
        return self.variable(name, meaning, lb, literals, lambda model: [literals[x in model]], card)

    def give(self, rows: Iterable[Gadget], value: int) -> None:
        """Put one more value into some lower bounds, and into the union."""
        for row in rows:
            row.lb.append(value)
            row.card = None if row.card is None else row.card + 1
        if self.union is not None:
            self.union.append(value)


# Small changes that turn one construction into another. Each keeps the solutions in step.


def with_k(c: Construction, k: int) -> Construction:
    """k − 1 values common to all variables add k − 1 to every intersection, and leave the order alone."""
    for _ in range(k - 1):
        c.give(c.rows, c.value("common to all variables"))
    return c


def non_empty(c: Construction) -> Construction:
    """A private value in each lower bound meets nothing."""
    for row in c.rows:
        c.give([row], c.value(f"keeps {row.name} non-empty"))
    return c


def fixed_size(c: Construction) -> Construction:
    """Private optional fillers let every variable reach the size of the largest upper bound."""
    size = max(len(row.lb) + len(row.optional) for row in c.rows)

    def pad(row: Gadget) -> None:
        meaning, unpadded, room = f"a filler of {row.name}", row.choose, size - len(row.lb)
        fillers = [c.value(meaning) for _ in range(room)]
        row.optional, row.card = row.optional + fillers, size
        row.choose = lambda model: [*unpadded(model), *fillers][:room]

    for row in c.rows:
        pad(row)
    return c

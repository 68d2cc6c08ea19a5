"""Small changes that turn one construction into another. Each keeps the solutions in step."""

from reductions.construction import Construction, Gadget
from reductions.formula import Model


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

        def choose(model: Model) -> list[int]:
            return [*unpadded(model), *fillers][:room]

        row.optional, row.choose, row.card = row.optional + fillers, choose, size

    for row in c.rows:
        pad(row)
    return c

"""A 3CNF as a list colouring, on which three of the reductions are built.

Colours are literals. A variable is a vertex that takes its false literal, a clause is a vertex that
takes a true one, and an edge joins a clause to each of its variables. The proper colourings are the models.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from reductions.construction import Construction
from reductions.formula import Model, first_true, is_true
from reductions.normal import Normal


class Vertex(NamedTuple):
    name: str
    colours: tuple[int, ...]
    colour_in: Callable[[Model], int]


def _false_literal(x: int, model: Model) -> int:
    return -x if is_true(x, model) else x


def vertices(cnf: Normal) -> list[Vertex]:
    """Variable x is vertex x − 1, and the clauses follow."""
    return [Vertex(cnf.name(x), (x, -x), partial(_false_literal, x)) for x in cnf.variables] + [
        Vertex(name, clause, partial(first_true, clause))
        for name, clause in zip(cnf.clause_names, cnf.clauses, strict=True)
    ]


def edges(cnf: Normal) -> list[tuple[int, int]]:
    return [(abs(literal) - 1, j) for j, clause in enumerate(cnf.clauses, cnf.n) for literal in clause]


def edge_values(c: Construction, graph: list[Vertex]) -> list[list[int]]:
    """A new value for each edge, listed at both of its ends."""
    at: list[list[int]] = [[] for _ in graph]
    for u, v in edges(c.cnf):
        value = c.value(f"the edge between {graph[u].name} and {graph[v].name}")
        at[u].append(value)
        at[v].append(value)
    return at


def coloured_set(
    c: Construction, vertex: Vertex, lb: list[int], colour: dict[int, int], card: int | None = None
) -> int:
    """A variable that may add the vertex's colours to `lb`."""
    meaning = f"the colour of {vertex.name}: a false literal for a variable, a true one for a clause"
    options = [colour[literal] for literal in vertex.colours]
    return c.variable(
        vertex.name, meaning, lb, options, lambda model: [colour[vertex.colour_in(model)]], card
    )

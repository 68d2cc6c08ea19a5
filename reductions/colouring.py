"""A 3CNF as a list colouring, and the three reductions that are built on it.

Colours are literals. A variable is a vertex that takes its false literal, a clause is a vertex that
takes a true one, and an edge joins a clause to each of its variables. The proper colourings are the models.
"""

from collections import defaultdict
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


def fc_intersect_le(cnf: Normal) -> Construction:
    """Theorem 8: neighbours already share their edge, so they cannot share a colour."""
    c, graph = Construction(cnf), vertices(cnf)
    colour, edges_at = c.literal_values(), edge_values(c, graph)
    degree = max(1, *map(len, edges_at))
    for vertex, its_edges in zip(graph, edges_at, strict=True):
        padding = [c.value(f"padding of {vertex.name}") for _ in range(degree - len(its_edges))]
        coloured_set(c, vertex, its_edges + padding, colour, card=degree + 1)
    c.is_true = lambda x, xs: colour[-x] in xs[x - 1]
    return c


def ordered_intersect_le(cnf: Normal) -> Construction:
    """Theorem 12, repaired: the order does the work of the fixed size.

    Values rise as edges < bar < colours < tags. To pass {tag, bar}, a vertex's set needs a colour.
    """
    c, graph = Construction(cnf), vertices(cnf)
    edges_at = edge_values(c, graph)
    bar, colour = c.value("the bar, just below the colours"), c.literal_values()
    sets = []
    for vertex, its_edges in zip(graph, edges_at, strict=True):
        tag = c.value(f"the tag of {vertex.name}")
        c.variable(f"below {vertex.name}", f"makes {vertex.name} take a colour", [tag, bar])
        sets.append(coloured_set(c, vertex, [tag, *its_edges], colour))
    c.is_true = lambda x, xs: colour[-x] in xs[sets[x - 1]]
    return c


def cover_le(cnf: Normal) -> Construction:
    """On multisets, which the paper leaves open: a colour covers a vertex by holding it twice.

    An edge holds its two ends once each, so no colour can hold both.
    """
    c, graph = Construction(cnf, "multiset"), vertices(cnf)
    value = [c.value(f"the vertex {vertex.name}") for vertex in graph]
    c.union = value * 2
    listing = defaultdict(list)
    for v, vertex in enumerate(graph):
        for literal in vertex.colours:
            listing[literal].append(v)

    def covered(literal: int, model: Model) -> list[int]:
        return [value[v] for v in listing[literal] if graph[v].colour_in(model) == literal] * 2

    colours = {}
    for literal in cnf.literals:
        name, options = cnf.name(literal), [value[v] for v in listing[literal]] * 2
        meaning = f"two copies of each vertex whose colour is {name}"
        colours[literal] = c.variable(name, meaning, (), options, partial(covered, literal))
    for u, v in edges(cnf):
        name = f"{graph[u].name}-{graph[v].name}"
        c.variable(name, "an edge, whose ends need two colours", [value[u], value[v]])
    c.is_true = lambda x, xs: xs[colours[-x]].count(value[x - 1]) == 2
    return c

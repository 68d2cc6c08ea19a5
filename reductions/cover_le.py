"""`cover-le` on multisets, which the paper leaves open: a colour covers a vertex by holding it twice."""

from collections import defaultdict

from reductions.colouring import edges, vertices
from reductions.construction import Construction
from reductions.normal import Normal


def cover_le(cnf: Normal) -> Construction:
    """An edge holds its two ends once each, so no colour can hold both."""
    c, graph = Construction(cnf, "multiset"), vertices(cnf)
    value = [c.value(f"the vertex {vertex.name}") for vertex in graph]
    c.union = value * 2
    listing = defaultdict(list)
    for v, vertex in enumerate(graph):
        for literal in vertex.colours:
            listing[literal].append(v)

    def colour_variable(literal: int) -> int:
        return c.variable(
            cnf.name(literal),
            f"two copies of each vertex whose colour is {cnf.name(literal)}",
            optional=[value[v] for v in listing[literal]] * 2,
            choose=lambda model: (
                [value[v] for v in listing[literal] if graph[v].colour_in(model) == literal] * 2
            ),
        )

    colours = {literal: colour_variable(literal) for literal in cnf.literals}
    for u, v in edges(cnf):
        c.variable(
            f"{graph[u].name}-{graph[v].name}", "an edge, whose ends need two colours", [value[u], value[v]]
        )
    c.is_true = lambda x, xs: xs[colours[-x]].count(value[x - 1]) == 2
    return c

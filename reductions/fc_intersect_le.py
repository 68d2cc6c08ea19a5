"""`fc-intersect-le` (Theorem 8): neighbours already share their edge, so they cannot share a colour."""

from reductions.colouring import coloured_set, edge_values, vertices
from reductions.construction import Construction
from reductions.normal import Normal


def fc_intersect_le(cnf: Normal) -> Construction:
    c, graph = Construction(cnf), vertices(cnf)
    colour, edges_at = c.literal_values(), edge_values(c, graph)
    degree = max(1, *map(len, edges_at))
    for vertex, edges in zip(graph, edges_at, strict=True):
        padding = [c.value(f"padding of {vertex.name}") for _ in range(degree - len(edges))]
        coloured_set(c, vertex, edges + padding, colour, card=degree + 1)
    c.is_true = lambda x, xs: colour[-x] in xs[x - 1]
    return c

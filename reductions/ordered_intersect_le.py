"""`ordered-intersect-le` (Theorem 12, repaired): the order does the work of the fixed size."""

from reductions.colouring import coloured_set, edge_values, vertices
from reductions.construction import Construction
from reductions.normal import Normal


def ordered_intersect_le(cnf: Normal) -> Construction:
    """Values rise as edges < bar < colours < tags. To pass {tag, bar}, a vertex's set needs a colour."""
    c, graph = Construction(cnf), vertices(cnf)
    edges_at, bar, colour = (
        edge_values(c, graph),
        c.value("the bar, just below the colours"),
        c.literal_values(),
    )
    sets = []
    for vertex, edges in zip(graph, edges_at, strict=True):
        tag = c.value(f"the tag of {vertex.name}")
        c.variable(f"below {vertex.name}", f"makes {vertex.name} take a colour", [tag, bar])
        sets.append(coloured_set(c, vertex, [tag, *edges], colour))
    c.is_true = lambda x, xs: colour[-x] in xs[sets[x - 1]]
    return c

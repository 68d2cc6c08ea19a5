"""Strongly connected components, by Tarjan's algorithm with an explicit stack. O(nodes + edges)."""

from collections.abc import Iterable, Sequence


def strong_components(edges: Sequence[Iterable[int]]) -> list[int]:
    """A label for each node, equal exactly for nodes that reach each other."""
    unseen, closed = -1, len(edges)
    label = [unseen] * len(edges)
    # For a node on `open_nodes`: the lowest place on that stack that it is known to reach.
    lowest = [unseen] * len(edges)
    open_nodes: list[int] = []
    for root in range(len(edges)):
        if lowest[root] != unseen:
            continue
        lowest[root] = 0
        open_nodes.append(root)
        path = [(root, 0, iter(edges[root]))]
        while path:
            node, place, successors = path[-1]
            for successor in successors:
                if lowest[successor] == unseen:
                    lowest[successor] = len(open_nodes)
                    path.append((successor, len(open_nodes), iter(edges[successor])))
                    open_nodes.append(successor)
                    break
                if lowest[successor] < lowest[node]:
                    lowest[node] = lowest[successor]
            else:
                path.pop()
                if lowest[node] == place:
                    for member in open_nodes[place:]:
                        label[member], lowest[member] = node, closed
                    del open_nodes[place:]
                else:
                    parent = path[-1][0]
                    lowest[parent] = min(lowest[parent], lowest[node])
    return label

"""What the encoder of the paper's constraints can tell from an instance's shape, before any search."""

from collections import Counter, defaultdict
from collections.abc import Callable

from propagators.model import Assignment, Instance, Multiset, Var
from propagators.model.multiset import union_of


def interchangeable(instance: Instance) -> list[list[int]]:
    """Classes of values that have the same bounds in every row, and so the same supports."""
    if not instance.constraint.is_symmetric:
        return []
    columns: defaultdict[int, list[tuple[int, int, int]]] = defaultdict(list)
    for i, row in enumerate(instance.bounds.rows):
        for v, most in row.ub.counts().items():
            columns[v].append((i, row.lb.count(v), most))
    classes = defaultdict(list)
    for v, column in sorted(columns.items()):
        classes[tuple(column)].append(v)
    return list(classes.values())


def without_fillers(instance: Instance) -> tuple[Instance, Callable[[Assignment], Assignment]]:
    """An instance that has a solution exactly when this one does, and the way back for solutions.

    A *filler* is an optional value that only one variable can have, and that the union neither needs
    nor forbids. It changes that variable's size and nothing else, so it becomes slack in the size.
    """
    constraint = instance.parts
    if not (constraint.has_card and constraint.is_symmetric) or constraint.pair == "different":
        return instance, lambda found: found
    holders = Counter(v for var in instance.vars for v in var.ub.support)
    fillers, variables = [], []
    for var in instance.vars:
        spare = var.ub.only({v for v in var.ub.support - var.lb.support if holders[v] == 1})
        if instance.union is not None:
            spare = spare.without(instance.union.lb.support & spare.support).without(
                (spare - instance.union.ub).support
            )
        assert var.card is not None
        fillers.append(spare)
        variables.append(Var(var.lb, var.ub - spare, (max(var.card.low - len(spare), 0), var.card.high)))

    def restore(found: Assignment) -> Assignment:
        values = tuple(
            value | Multiset(list(spare)[: max(var.card.low - len(value), 0)]) if var.card else value
            for var, value, spare in zip(instance.vars, found.vars, fillers, strict=True)
        )
        return Assignment(values, None if found.union is None else union_of(values), found.k)

    return Instance(constraint, variables, kind=instance.kind, union=instance.union, k=instance.k), restore

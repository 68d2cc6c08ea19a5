"""`fc-intersect-ge`: Theorem 10 of the paper. It needs four variables, so that clauses share a dummy."""

from reductions.construction import Construction
from reductions.normal import Normal


def fc_intersect_ge(cnf: Normal) -> Construction:
    """Every set has size n. S meets each variable's set and each clause's in a literal, so it is a model."""
    c, n = Construction(cnf), cnf.n
    value = c.literal_values()
    dummies = [c.value(f"dummy {i}") for i in range(1, n)]

    def variable_set(x: int) -> None:
        name, literals = cnf.name(x), [value[-x], value[x]]
        c.variable(
            name, f"takes the true literal of {name}", dummies, literals, lambda m: [literals[x in m]], n
        )

    c.true_literals(value, card=n)
    for name, clause in zip(cnf.clause_names, cnf.clauses, strict=True):
        c.variable(
            name, f"the literals of clause {name}", [value[x] for x in clause] + dummies[: n - 3], card=n
        )
    for x in cnf.variables:
        variable_set(x)
    return c

"""`fc-intersect-ge`: Theorem 10 of the paper. It needs four variables, so that clauses share a dummy."""

from reductions.construction import Construction
from reductions.formula import Model
from reductions.normal import Normal


def fc_intersect_ge(cnf: Normal) -> Construction:
    """Every set has size n. S meets each variable's set and each clause's in a literal, so it is a model."""
    c, n = Construction(cnf), cnf.n
    value = c.literal_values()
    dummies = [c.value(f"dummy {i}") for i in range(1, n)]

    def true_literal(x: int, model: Model) -> int:
        return value[x if x in model else -x]

    def variable_set(x: int) -> None:
        meaning = f"takes the true literal of {cnf.name(x)}"
        c.variable(cnf.name(x), meaning, dummies, [value[x], value[-x]], lambda m: [true_literal(x, m)], n)

    s = c.variable(
        "S", "the true literals", (), value.values(), lambda m: [true_literal(x, m) for x in cnf.variables], n
    )
    for name, clause in zip(cnf.clause_names, cnf.clauses, strict=True):
        c.variable(
            name, f"the literals of clause {name}", [value[x] for x in clause] + dummies[: n - 3], card=n
        )
    for x in cnf.variables:
        variable_set(x)
    c.is_true = lambda x, xs: value[x] in xs[s]
    return c

"""`fc-intersect-ge` and `ordered-intersect-ge`, in which each variable's set takes its true literal."""

from reductions.construction import Construction
from reductions.formula import Clause, first_true
from reductions.normal import Normal


def fc_intersect_ge(cnf: Normal) -> Construction:
    """Theorem 10 of the paper. It needs four variables, so that clauses share a dummy.

    Every set has size n. S meets each variable's set and each clause's in a literal, so it is a model.
    """
    c, n = Construction(cnf), cnf.n
    value = c.literal_values()
    dummies = [c.value(f"dummy {i}") for i in range(1, n)]
    c.true_literals(value, card=n)
    for name, clause in zip(cnf.clause_names, cnf.clauses, strict=True):
        lb = [value[x] for x in clause] + dummies[: n - 3]
        c.variable(name, f"the literals of clause {name}", lb, card=n)
    for x in cnf.variables:
        c.true_literal(x, dummies, value, card=n)
    return c


def ordered_intersect_ge(cnf: Normal) -> Construction:
    """Theorem 13, as printed. A set that must stay below its own upper bound has to leave something out.

    A variable's set leaves out a literal. A clause's set leaves out the index of one of its variables,
    and can then meet that variable's set only in the clause's literal.
    """
    c = Construction(cnf)
    value = c.literal_values()
    index = {x: c.value(f"the index of {cnf.name(x)}") for x in cnf.variables}
    clause_index = [c.value(f"the index of clause {name}") for name in cnf.clause_names]
    d, e = c.value("common to the variables' sets"), c.value("common to the clauses' sets")

    def clause_sets(name: str, clause: Clause, own: int) -> None:
        mine = [index[abs(literal)] for literal in clause]
        lb = [e, own, *(value[literal] for literal in clause), *(i for i in index.values() if i not in mine)]
        meaning = f"leaves out the index of a true literal of clause {name}"
        c.variable(name, meaning, lb, mine, lambda m: set(mine) - {index[abs(first_true(clause, m))]})
        c.variable(f"above {name}", f"makes {name} leave an index out", lb + mine)

    sets = {}
    for x in cnf.variables:
        name, lb = cnf.name(x), [d, index[x]]
        sets[x] = c.true_literal(x, lb, value)
        c.variable(f"above {name}", f"keeps {name} from taking both literals", [*lb, value[-x], value[x]])
    for name, clause, own in zip(cnf.clause_names, cnf.clauses, clause_index, strict=True):
        clause_sets(name, clause, own)
    c.is_true = lambda x, xs: value[x] in xs[sets[x]]
    return c
